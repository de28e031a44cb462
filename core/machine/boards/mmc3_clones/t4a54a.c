/* Mapper 134, the T4A54A multicart: three registers at $6000, for MMC3, NROM and CNROM games. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

enum { MODE, OUTER, CHR_BANK };
enum { CNROM = 0x08, PRG_A19 = 0x10, CHR_A19 = 0x20, READ_PADS = 0x40, LOCK = 0x80 };
enum { SMALL_PRG = 0x04, NROM_128 = 0x08, SMALL_CHR = 0x40, NROM = 0x80 };

static void prg(Console *c) {
    const uint8_t *r = mmc3_outer(c);
    unsigned base = (r[MODE] & PRG_A19) << 2 | (r[OUTER] & 3) << 4, mask = r[OUTER] & SMALL_PRG ? 0x0F : 0x1F;
    if (r[MODE] & READ_PADS)
        unmap_cpu(c, 0x8000, KIB(32));
    else if (r[OUTER] & NROM)
        map_prg_nrom(c, spliced(base, mmc3_prg_bank(BOARD_STATE(Mmc3, c), 0), mask) >> 1, !(r[OUTER] & NROM_128));
    else
        mmc3_map_prg_within(c, base, mask);
}

static void chr(Console *c, unsigned page) {
    const uint8_t *r = mmc3_outer(c);
    unsigned base = (r[MODE] & CHR_A19) << 4 | (r[OUTER] & 0x30) << 3, mask = r[OUTER] & SMALL_CHR ? 0x7F : 0xFF;
    if (r[MODE] & CNROM)
        map_chr(c, page * 0x400, KIB(1), spliced(base, r[CHR_BANK] << 3 | page, mask));
    else
        mmc3_map_chr_within(c, page, base, mask);
}

/* The lock leaves a CNROM game its two bits. */
static bool store(Console *c, uint16_t address, uint8_t value) {
    const uint8_t *r = mmc3_outer(c);
    unsigned index = address & 3;
    if ((address & 0xE000) != 0x6000) return false;
    if (r[MODE] & LOCK) value = spliced(r[index], value, index == CHR_BANK ? 3 : 0);
    return value != r[index] && mmc3_outer_set(c, index, value);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    return address >= 0x8000 ? board_dip_switches(c) : bus;
}

MMC3_WIRING(t4a54a, .prg = prg, .chr = chr, .rest = mmc3_map_rest_under_registers, .store = store);
const Board board_t4a54a = {MMC3_MULTICART(t4a54a), .peek = peek};
