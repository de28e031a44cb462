/* How accessories are packed into an Input. Each takes a slot of 18 bits, whose highest set bit tells its kind. */
#include "core/machine/ports/input.h"

#include "core/machine/picture/picture.h"

enum { SLOT_BITS = 18, FIRST_SLOT_AT = 43, BORROWED_AT = 16, BORROWED_BITS = 16, SECOND_TAG_AT = 61 };

static const struct {
    uint32_t tag, value_bits;
} KINDS[ACCESSORY_KINDS] = {
    [ACCESSORY_ZAPPER] = {0x20000, 0x1FFFF},
    [ACCESSORY_PADDLE] = {0x18000, 0x1FF},
    [ACCESSORY_POWER_PAD] = {0x10000, 0xFFF},
};

static Accessory kind_of(uint32_t slot) {
    for (Accessory kind = ACCESSORY_ZAPPER; kind < ACCESSORY_KINDS; kind++)
        if (slot >= KINDS[kind].tag) return kind;
    return ACCESSORY_NONE;
}

static void read_slots(Input input, uint32_t slots[MAX_ACCESSORIES]) {
    uint32_t tag = (input & INPUT_SECOND_ACCESSORY) >> SECOND_TAG_AT;
    slots[0] = input >> FIRST_SLOT_AT & ((1 << SLOT_BITS) - 1);
    slots[1] = tag ? tag << BORROWED_BITS | (input & PADS_3_AND_4) >> BORROWED_AT : 0;
}

AccessoryInput input_get(Input input, Accessory kind, unsigned nth) {
    uint32_t slots[MAX_ACCESSORIES];
    read_slots(input, slots);
    for (unsigned i = 0; i < MAX_ACCESSORIES; i++)
        if (kind_of(slots[i]) == kind && nth-- == 0) return slots[i] & KINDS[kind].value_bits;
    return 0;
}

bool input_put(Input *input, Accessory kind, unsigned nth, AccessoryInput value) {
    if (!value) return true;
    /* The slots are filled in the order of the kinds, so that the same input is always the same word. */
    uint32_t slots[MAX_ACCESSORIES] = {0}, used = 0;
    for (Accessory each = ACCESSORY_ZAPPER; each < ACCESSORY_KINDS; each++) {
        AccessoryInput values[MAX_ACCESSORIES] = {input_get(*input, each, 0), input_get(*input, each, 1)};
        if (each == kind) values[nth] |= value;
        unsigned count = values[1] ? 2 : values[0] != 0;
        if (used + count > MAX_ACCESSORIES) return false;
        for (unsigned i = 0; i < count; i++) slots[used++] = KINDS[each].tag | values[i];
    }
    if (slots[1] && (input_pad(*input, 2) || input_pad(*input, 3))) return false;
    *input = (*input & ~INPUT_ACCESSORIES) | (Input)slots[0] << FIRST_SLOT_AT;
    if (!slots[1]) return true;
    *input &= ~PADS_3_AND_4;
    *input |= (Input)(slots[1] >> BORROWED_BITS) << SECOND_TAG_AT | ((Input)slots[1] << BORROWED_AT & PADS_3_AND_4);
    return true;
}

bool input_merge(Input *input, Input other) {
    if (*input & INPUT_SECOND_ACCESSORY && input_buttons(other) & PADS_3_AND_4) return false;
    if (other & INPUT_DISK) *input &= ~INPUT_DISK; /* the drive takes the later choice */
    *input |= input_buttons(other);
    for (Accessory kind = ACCESSORY_ZAPPER; other & INPUT_ACCESSORIES && kind < ACCESSORY_KINDS; kind++)
        for (unsigned nth = 0; nth < MAX_ACCESSORIES; nth++)
            if (!input_put(input, kind, nth, input_get(other, kind, nth))) return false;
    return true;
}

/* The row is stored from 1, and 0 is off the screen. */
AccessoryInput zapper_pack(ZapperInput zapper) {
    AccessoryInput aim = zapper.on_screen && zapper.y < PICTURE_HEIGHT ? (zapper.y + 1) << 8 | zapper.x : 0;
    return aim | (zapper.trigger ? ZAPPER_TRIGGER : 0);
}

ZapperInput zapper_unpack(AccessoryInput value) {
    uint8_t y = (value >> 8) - 1;
    bool trigger = value & ZAPPER_TRIGGER;
    return y < PICTURE_HEIGHT ? (ZapperInput){true, value & 0xFF, y, trigger} : (ZapperInput){.trigger = trigger};
}

AccessoryInput paddle_pack(PaddleInput paddle) {
    return (paddle.position ^ PADDLE_CENTRE) | (paddle.button ? PADDLE_BUTTON : 0);
}

PaddleInput paddle_unpack(AccessoryInput value) {
    return (PaddleInput){(value ^ PADDLE_CENTRE) & 0xFF, value & PADDLE_BUTTON};
}
