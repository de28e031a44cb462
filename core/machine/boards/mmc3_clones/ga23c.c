/* Mapper 45, the GA23C: writes to $6000 go to four outer registers in turn, until the last one locks them. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

enum { CHR_BASE, PRG_BASE, CHR_SIZE, PRG_MASK, NEXT };
enum { LOCK = 0x40, FULL_CHR_SIZE = 0x0F };

/* The base is ORed with the MMC3's lines. */
static void prg(Console *c) {
    const uint8_t *r = mmc3_outer(c);
    unsigned base = (r[CHR_SIZE] & 0xC0) << 2 | r[PRG_BASE];
    mmc3_map_prg_within(c, base, ~r[PRG_MASK] & 0x3F & ~base);
}

static void chr(Console *c, unsigned page) {
    const uint8_t *r = mmc3_outer(c);
    unsigned base = (r[CHR_SIZE] & 0xF0) << 4 | r[CHR_BASE];
    if (board_chip(c, CHIP_CHR).size <= KIB(8))
        map_chr(c, page * 0x400, KIB(1), page); /* 8 KiB of CHR RAM are not banked */
    else
        mmc3_map_chr_within(c, page, base, 0xFF >> (FULL_CHR_SIZE - (r[CHR_SIZE] & 15)) & ~base);
}

static void rest(Console *c) {
    mmc3_map_rest_under_registers(c);
    if (mmc3_ram_writable(c)) map_cpu(c, 0x7000, KIB(4), CHIP_PRG_RAM, 1, READ_WRITE);
}

static void reset(Console *c) {
    mmc3_outer_clear(c);
    mmc3_outer_set(c, CHR_SIZE, FULL_CHR_SIZE);
}

static void power(Console *c) {
    mmc3_power(c);
    reset(c);
}

static bool store(Console *c, uint16_t address, uint8_t value) {
    const uint8_t *r = mmc3_outer(c);
    if ((address & 0xF001) == 0x6001) {
        reset(c);
        return true;
    }
    if ((address & 0xF001) != 0x6000 || r[PRG_MASK] & LOCK) return false;
    mmc3_outer_set(c, r[NEXT] & 3, value);
    return mmc3_outer_set(c, NEXT, (r[NEXT] + 1) & 3);
}

/* A switch with eight positions connects one of A4-A11 to D0. */
static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    return (address & 0xF000) == 0x5000 ? spliced(bus, address >> (4 + (board_dip_switches(c) & 7)), 1) : bus;
}

MMC3_WIRING(ga23c, .prg = prg, .chr = chr, .rest = rest, .store = store);
const Board board_ga23c = {
    .fields = mmc3_outer_fields,
    .power = power,
    .reset = reset,
    .map = ga23c_map,
    .write = ga23c_write,
    .peek = peek,
    MMC3_SHARP_IRQ,
};
