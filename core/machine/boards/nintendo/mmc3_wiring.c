#include "core/machine/boards/nintendo/mmc3_wiring.h"

#include <string.h>

const Field mmc3_outer_fields[] = {MMC3_OUTER_FIELDS, {0}};

void mmc3_outer_clear(Console *c) {
    Mmc3Outer *b = BOARD_STATE(Mmc3Outer, c);
    memset(b->outer, 0, sizeof b->outer);
}

void mmc3_map_prg_within(Console *c, unsigned outer, unsigned mask) {
    for (unsigned slot = 0; slot < 4; slot++)
        map_prg(c, 0x8000 + slot * 0x2000, KIB(8), spliced(outer, mmc3_prg_bank(BOARD_STATE(Mmc3, c), slot), mask));
}

void mmc3_map_chr_within(Console *c, unsigned page, unsigned outer, unsigned mask) {
    map_chr(c, page * 0x400, KIB(1), spliced(outer, mmc3_chr_bank(BOARD_STATE(Mmc3, c), page), mask));
}

void mmc3_map_rest(Console *c) {
    mmc3_map_prg_ram(c);
    mmc3_map_nametables(c);
}

void mmc3_map_rest_under_registers(Console *c) {
    map_prg_ram(c, mmc3_ram_enabled(c), READ_ONLY);
    mmc3_map_nametables(c);
}

static void wire_prg(Console *c, const Mmc3Wiring *wiring) {
    if (wiring->prg)
        wiring->prg(c);
    else
        mmc3_map_prg_rom(c);
}

static void wire_chr(Console *c, const Mmc3Wiring *wiring, unsigned first, unsigned count) {
    for (unsigned page = first; page < first + count; page++) {
        if (wiring->chr)
            wiring->chr(c, page);
        else
            mmc3_map_chr_within(c, page, 0, 0xFF);
    }
}

static void wire_rest(Console *c, const Mmc3Wiring *wiring) {
    if (wiring->rest)
        wiring->rest(c);
    else
        mmc3_map_rest(c);
}

void mmc3_wired_map(Console *c, const Mmc3Wiring *wiring) {
    wire_prg(c, wiring);
    wire_chr(c, wiring, 0, 8);
    wire_rest(c, wiring);
}

void mmc3_wired_write(Console *c, const Mmc3Wiring *wiring, uint16_t address, uint8_t value) {
    if (mmc3_writes_ram(c, address)) prg_ram_store(c, address - 0x6000, value);
    if (wiring->store && wiring->store(c, address, value)) {
        mmc3_wired_map(c, wiring);
        return;
    }
    if (!mmc3_store(c, address, value)) return;
    unsigned select = BOARD_STATE(Mmc3, c)->select, index = select & 7, swap = select >> 5 & 4;
    if (address >= 0xA000)
        wire_rest(c, wiring);
    else if (!(address & 1))
        mmc3_wired_map(c, wiring);
    else if (index < 2)
        wire_chr(c, wiring, index * 2 ^ swap, 2);
    else if (index < 6)
        wire_chr(c, wiring, (index + 2) ^ swap, 1);
    else
        wire_prg(c, wiring);
}
