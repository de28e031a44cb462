#include "core/machine/boards/parts/latch.h"

const Field latch_fields[] = {FIELD("value", Latch, value, ANY), {0}};

bool latch_set(Console *c, uint8_t value) {
    bool changed = value != latched(c);
    BOARD_STATE(Latch, c)->value = value;
    return changed;
}

bool latch_plain(Console *c, uint16_t address, uint8_t value) {
    return address >= 0x8000 && latch_set(c, value);
}

bool latch_conflict(Console *c, uint16_t address, uint8_t value) {
    return address >= 0x8000 && latch_set(c, value & board_conflict(c, address));
}

bool latch_by_submapper(Console *c, uint16_t address, uint8_t value) {
    const RomHeader *header = board_header(c);
    return (header->submapper == 2 || header->bus_conflicts ? latch_conflict : latch_plain)(c, address, value);
}

bool latch_unless_submapper_1(Console *c, uint16_t address, uint8_t value) {
    return (board_header(c)->submapper == 1 ? latch_plain : latch_conflict)(c, address, value);
}

bool latch_at_6000(Console *c, uint16_t address, uint8_t value) {
    return (address & 0xE000) == 0x6000 && latch_set(c, value);
}
