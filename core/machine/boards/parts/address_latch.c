#include "core/machine/boards/parts/address_latch.h"

const Field address_latch_fields[] = {ADDRESS_LATCH_FIELDS, {0}};

bool address_latch_store(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return false;
    *BOARD_STATE(AddressLatch, c) = (AddressLatch){address, value};
    return true;
}

void address_latch_clear(Console *c) {
    *BOARD_STATE(AddressLatch, c) = (AddressLatch){0};
}

uint8_t prg_byte_at_pads(const Console *c, unsigned bank, uint16_t address, unsigned lines) {
    return *board_prg_at(c, bank * KIB(16) + spliced(address % KIB(16), board_dip_switches(c), lines));
}
