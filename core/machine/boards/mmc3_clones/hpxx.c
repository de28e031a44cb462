/* Mapper 260, the HP10xx and HP20xx multicarts: a mode and two bases at $5000, for MMC3, NROM and CNROM games. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

/* The latch takes every write to ROM. */
enum { MODE, PRG_BASE, CHR_BASE, LATCH = 4 };
enum { SMALL_CHR = 1, SMALL_PRG = 2, WITHOUT_MMC3 = 4, LOCK = 0x80, LATCH_HORIZONTAL = 4 };

/* With WITHOUT_MMC3, the low two bits of the mode are NROM-128, NROM-256, and CNROM with two or four banks. */
static const uint8_t LATCHED_CHR_LINES[] = {0, 0, 1, 3};

static void prg(Console *c) {
    const uint8_t *r = mmc3_outer(c);
    if (r[MODE] & WITHOUT_MMC3)
        map_prg_nrom(c, r[PRG_BASE] & 0x3F, r[MODE] & 3);
    else
        mmc3_map_prg_within(c, (r[PRG_BASE] & 0x3F) << 1, r[MODE] & SMALL_PRG ? 0x0F : 0x1F);
}

static void chr(Console *c, unsigned page) {
    const uint8_t *r = mmc3_outer(c);
    unsigned base = r[CHR_BASE] & 0x7F;
    if (r[MODE] & WITHOUT_MMC3)
        map_chr(c, page * 0x400, KIB(1), spliced(base, r[LATCH], LATCHED_CHR_LINES[r[MODE] & 3]) << 3 | page);
    else
        mmc3_map_chr_within(c, page, base << 3, r[MODE] & SMALL_CHR ? 0x7F : 0xFF);
}

static void rest(Console *c) {
    const uint8_t *r = mmc3_outer(c);
    mmc3_map_prg_ram(c);
    if (r[MODE] & WITHOUT_MMC3)
        map_nametables(c, horizontal_if(r[LATCH] & LATCH_HORIZONTAL));
    else
        mmc3_map_nametables(c);
}

static bool store(Console *c, uint16_t address, uint8_t value) {
    unsigned mode = mmc3_outer(c)[MODE];
    if (address < 0x8000)
        return (address & 0xF000) == 0x5000 && !(mode & LOCK) && mmc3_outer_set(c, address & 3, value);
    mmc3_outer_set(c, LATCH, value);
    if (!(mode & WITHOUT_MMC3)) return false;
    mmc3_store(c, address, value);
    return true;
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    return (address & 0xF000) == 0x5000 ? spliced(bus, board_dip_switches(c), 3) : bus;
}

MMC3_WIRING(hpxx, .prg = prg, .chr = chr, .rest = rest, .store = store);
const Board board_hpxx = {MMC3_MULTICART(hpxx), .peek = peek};
