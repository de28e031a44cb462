/* Mapper 206 in the Vs. System, with the protection chip that byte 13 of the header names. A game reads its chip, and
 * stops if the answers are wrong. What the chips compute is not known in full: these are their answers as MAME records
 * them. */
#include "core/machine/boards/namco/namco108.h"

typedef struct {
    Namco108 chip;
    uint8_t step;
} Protected;

enum { RBI_BASEBALL = 1, TKO_BOXING, SUPER_XEVIOUS };
enum { STEPS = 32, RESTART = 0x5E00, NEXT = 0x5E01, XEVIOUS_TOGGLE = 0x54FF };

static const Field fields[] = {NAMCO108_FIELDS, FIELD("protection_step", Protected, step, STEPS - 1), {0}};

static const uint8_t RBI_BASEBALL_ANSWERS[STEPS] = {
    0xFF, 0xFD, 0xF5, 0xF4, 0xB4, 0xB4, 0xA6, 0x2E, 0x2F, 0x6F, 0x6F, 0x7D, 0xD5, 0xD4, 0x94, 0x94,
    0x86, 0x2E, 0x2F, 0x6F, 0x6B, 0x79, 0xD1, 0xD0, 0x92, 0x92, 0x8D, 0x65, 0x64, 0x34, 0xB0, 0xA2,
};

static const uint8_t TKO_BOXING_ANSWERS[STEPS] = {
    0xFF, 0xBF, 0xB7, 0x97, 0x97, 0x17, 0x57, 0x4F, 0x6F, 0x6B, 0xEB, 0xA9, 0xB1, 0x90, 0x94, 0x14,
    0x56, 0x4E, 0x6F, 0x6B, 0xEB, 0xA9, 0xB1, 0x90, 0xD4, 0x5C, 0x3E, 0x26, 0x87, 0x83, 0x13, 0x00,
};

/* RBI Baseball's chip does not see A11. */
static uint16_t decoded(const Console *c, uint16_t address) {
    return board_header(c)->vs_hardware == RBI_BASEBALL ? address | 0x800 : address;
}

static uint8_t xevious_answer(uint16_t address, bool toggled, uint8_t bus) {
    switch (address) {
    case XEVIOUS_TOGGLE: return 0x05;
    case 0x5567: return toggled ? 0x37 : 0x3E;
    case 0x5678: return toggled;
    case 0x578F: return toggled ? 0x89 : 0xD1;
    default: return bus;
    }
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    unsigned step = BOARD_STATE(const Protected, c)->step, game = board_header(c)->vs_hardware;
    if (game == SUPER_XEVIOUS) return xevious_answer(address, step & 1, bus);
    if (decoded(c, address) != NEXT) return bus;
    return game == RBI_BASEBALL ? RBI_BASEBALL_ANSWERS[step] : TKO_BOXING_ANSWERS[step];
}

static uint8_t read(Console *c, uint16_t address, uint8_t bus) {
    uint8_t value = peek(c, address, bus), *step = &BOARD_STATE(Protected, c)->step;
    if (board_header(c)->vs_hardware == SUPER_XEVIOUS)
        *step ^= address == XEVIOUS_TOGGLE;
    else if (decoded(c, address) == RESTART)
        *step = 0;
    else if (decoded(c, address) == NEXT)
        *step = (*step + 1) % STEPS;
    return value;
}

static void reset(Console *c) {
    BOARD_STATE(Protected, c)->step = 0;
}

const Board board_vs_protected = {
    .fields = fields,
    .power = namco108_power,
    .reset = reset,
    .map = namco108_map,
    .write = namco108_write,
    .peek = peek,
    .read = read,
};
