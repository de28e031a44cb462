/* Mapper 268, the AA6023 on the COOLBOY and MINDKIDS boards, and mapper 224, which is its submapper 1.
 *
 * Bit 0 of the submapper moves the outer registers to $5000, and the other bits say how their lines are wired. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

enum { LOW_LINES, HIGH_LINES, GNROM_CHR, MODE, MIXED_CHR };
enum { COOLBOY, REVISION_B, KP6022, TWO_ROMS, PROTECTED_CHR, SINGLE_SCREEN };
enum {
    OFFSET_CHR_A17 = 0x08,
    CHR_PROTECT = 0x10,
    HIGH_SCREEN = 0x10,
    TWO_SCREENS = 0x20,
    FIX_PRG_A17 = 0x40,
    FIX_CHR_A17 = 0x80
};
enum { GNROM = 0x10, RAM_AT_5000 = 0x20, WEIRD = 0x40, LOCK = 0x80, CHR_MASK_LOCK = 0x80 };
enum { SWAP_PRG = 0x40, SWAP_CHR = 0x80 };

static unsigned wiring(const Console *c) {
    return board_header(c)->mapper == 224 ? COOLBOY : board_header(c)->submapper >> 1;
}

static uint16_t register_page(const Console *c) {
    if (board_header(c)->mapper == 224 || board_header(c)->submapper & 1) return 0x5000;
    return wiring(c) == REVISION_B ? 0x7000 : 0x6000;
}

static bool is_locked(const uint8_t *r) {
    return (r[MODE] & (LOCK | GNROM)) == LOCK;
}

/* PRG A20 and up, as part of an 8 KiB bank's number. */
static unsigned high_prg_lines(const Console *c, const uint8_t *r) {
    unsigned a20_to_a22 = (r[HIGH_LINES] & 0x10) << 3 | (r[HIGH_LINES] & 0x0C) << 6, top = r[LOW_LINES] >> 4 & 3;
    switch (wiring(c)) {
    case REVISION_B: return top << 10 | reversed_bits(r[HIGH_LINES] >> 1, 3) << 7;
    case KP6022: return top << 7;
    case PROTECTED_CHR: return 0;
    case SINGLE_SCREEN: return a20_to_a22;
    default: return (r[MODE] & ~r[HIGH_LINES] & 1) << 12 | top << 10 | a20_to_a22;
    }
}

/* The lines that come from the MMC3. */
static unsigned prg_mask(const uint8_t *r) {
    unsigned a18_to_a20 = reversed_bits((r[HIGH_LINES] ^ 0x80) >> 5, 3) << 5;
    return a18_to_a20 | (r[LOW_LINES] & FIX_PRG_A17 ? 0 : 0x10) | (r[MODE] & GNROM ? 0 : 0x0F);
}

static unsigned inner_chr_bank(const Console *c, unsigned page) {
    const Mmc3 *m = BOARD_STATE(const Mmc3, c);
    unsigned unswapped = m->select & SWAP_CHR ? page ^ 4 : page;
    if (!(mmc3_outer(c)[MODE] & WEIRD) || unswapped >= 4) return mmc3_chr_bank(m, page);
    return page & 1 ? 0 : m->banks[unswapped / 2];
}

static unsigned chr_bank(const Console *c, unsigned page) {
    const uint8_t *r = mmc3_outer(c);
    unsigned base = (r[LOW_LINES] & OFFSET_CHR_A17) << 4 | (r[GNROM_CHR] & 15) << 3 | page;
    if (board_header(c)->chr_rom)
        base |= (r[LOW_LINES] & 0x30) << 4 | (wiring(c) == KP6022 ? (r[LOW_LINES] & 6) << 9 : 0);
    return spliced(base, inner_chr_bank(c, page),
                   (r[LOW_LINES] & FIX_CHR_A17 ? 0 : 0x80) | (r[MODE] & GNROM ? 0 : 0x7F));
}

static void prg(Console *c) {
    const Mmc3 *m = BOARD_STATE(Mmc3, c);
    const uint8_t *r = mmc3_outer(c);
    bool wide = wiring(c) == REVISION_B ? !(r[HIGH_LINES] & 0x10) : r[HIGH_LINES] & 0x02;
    unsigned base = high_prg_lines(c, r) | (r[LOW_LINES] & 7) << 4 | (r[MODE] & 0x0E), mask = prg_mask(r);
    unsigned half = board_header(c)->prg_rom / 2 / KIB(8);
    for (unsigned slot = 0; slot < 4; slot++) {
        bool zeroed = r[MODE] & WEIRD && !(m->select & SWAP_PRG) && slot >= 2;
        unsigned bank = spliced(spliced(base, slot, wide ? 3 : 1), zeroed ? 0 : mmc3_prg_bank(m, slot), mask);
        if (wiring(c) == TWO_ROMS && half) bank = bank % half + (chr_bank(c, 0) & 0x80 ? half : 0);
        map_prg(c, 0x8000 + slot * 0x2000, KIB(8), bank);
    }
}

static void chr(Console *c, unsigned page) {
    const uint8_t *r = mmc3_outer(c);
    unsigned bank = chr_bank(c, page);
    bool ram =
        r[MIXED_CHR] & 1 && inner_chr_bank(c, page) >> 1 == r[MIXED_CHR] >> 1U && board_chip(c, CHIP_CHR_RAM).size;
    bool protect = wiring(c) == PROTECTED_CHR && r[LOW_LINES] & CHR_PROTECT;
    map_ppu(c, page * 0x400, KIB(1), ram ? CHIP_CHR_RAM : CHIP_CHR, bank, protect ? READ_ONLY : READ_WRITE);
    if (page == 0 && wiring(c) == TWO_ROMS) prg(c);
}

static bool has_ram_at_5000(const Console *c) {
    return mmc3_outer(c)[MODE] & RAM_AT_5000 && mmc3_ram_enabled(c);
}

/* RAM is mapped read-only under the registers, so that writes reach them. */
static void rest(Console *c) {
    const uint8_t *r = mmc3_outer(c);
    mmc3_map_rest(c);
    map_cpu(c, 0x5000, KIB(4), has_ram_at_5000(c) ? CHIP_PRG_RAM : CHIP_NONE, 1, READ_ONLY);
    if (register_page(c) >= 0x6000 && mmc3_ram_enabled(c))
        map_cpu(c, register_page(c), KIB(4), CHIP_PRG_RAM, register_page(c) >> 12 & 1, READ_ONLY);
    if (wiring(c) == SINGLE_SCREEN && !(r[LOW_LINES] & TWO_SCREENS))
        map_nametables(c, single_screen(r[LOW_LINES] & HIGH_SCREEN));
}

/* Bits 4-6 of GNROM_CHR take bits 1-3 away from a CNROM game, and bit 7 keeps it from changing them. */
static bool store(Console *c, uint16_t address, uint8_t value) {
    const uint8_t *r = mmc3_outer(c);
    unsigned index = address & 7;
    if ((address & 0xF000) == 0x5000 && has_ram_at_5000(c) && mmc3_ram_writable(c))
        prg_ram_store(c, address % KIB(8), value);
    if ((address & 0xF000) != register_page(c) || (is_locked(r) && index != GNROM_CHR)) return false;
    if (index == GNROM_CHR) {
        if (r[index] & CHR_MASK_LOCK) value = spliced(r[index], value, 0x0F);
        value &= ~(value >> 3 & 0x0E);
    }
    return value != r[index] && mmc3_outer_set(c, index, value);
}

MMC3_WIRING(aa6023, .prg = prg, .chr = chr, .rest = rest, .store = store);
const Board board_aa6023 = {MMC3_MULTICART(aa6023)};
