/* Mapper 176, the 8025 chipset of the FK23C and many other boards: an MMC3 with outer registers at $5000, modes for
 * NROM, UNROM and CNROM games, and four more bank registers. The submapper says which parts a board has. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

typedef struct {
    Mmc3Outer base;
    uint8_t extra_banks[4], latch;
    bool single_screen;
} Fk23c;

static const Field fields[] = {
    MMC3_OUTER_FIELDS,
    FIELD_ARRAY("extra_banks", Fk23c, extra_banks, ANY),
    FIELD("latch", Fk23c, latch, ANY),
    FIELD("single_screen", Fk23c, single_screen, 1),
    {0},
};

enum { LP8002, FK23C, FS005, JX9003, SMART_GENIUS, HST162 };
enum { MODE, PRG_BASE, CHR_BASE, EXTENDED, PRG_HIGH = 5, CHR_HIGH };
enum { MMC3_512K, MMC3_256K, MMC3_128K, NROM_128, NROM_256, UNROM };
enum { PRG_MODE = 0x07, SMALL_CHR = 0x10, CHR_RAM = 0x20, NO_LATCH = 0x20, CHR_8K = 0x40, EXTENDED_ON = 0x02 };
enum {
    RAM_BANK = 0x03,
    FIRST_CHR_IS_RAM = 0x04,
    CONFIGURED = 0x20,
    REGISTERS_ON = 0x40,
    RAM_ENABLE = 0x80
};                                                            /* $A001 */
enum { EXTRA_BANK = 0x08, SWAP_PRG = 0x40, SWAP_CHR = 0x80 }; /* $8000 */

static unsigned kind(const Console *c) {
    return board_header(c)->submapper;
}

static bool is_extended(const Console *c) {
    return mmc3_outer(c)[EXTENDED] & EXTENDED_ON && (kind(c) == FK23C || kind(c) == FS005);
}

static bool is_cnrom(const Console *c) {
    return kind(c) == FK23C && (mmc3_outer(c)[MODE] & (CHR_8K | NO_LATCH)) == CHR_8K;
}

/* $A001 if the FS005 has given it its second meaning, else 0. */
static unsigned configuration(const Console *c) {
    unsigned value = BOARD_STATE(const Mmc3, c)->protect;
    return kind(c) == FS005 && value & CONFIGURED ? value : 0;
}

/* In banks of 16 KiB. */
static unsigned prg_base(const Console *c) {
    const uint8_t *r = mmc3_outer(c);
    unsigned base = r[PRG_BASE] & 0x7F;
    switch (kind(c)) {
    case FS005:
        return base | (r[MODE] & 0x08) << 4 | (r[MODE] & 0x80) << 1 | (r[CHR_BASE] & 0xC0) << 3 |
               (r[CHR_BASE] & 0x20) << 6;
    case JX9003: return base | (r[PRG_HIGH] & 15) << 7;
    case SMART_GENIUS: return base | (r[CHR_BASE] & 0x80);
    case HST162: return (base & 0x1F) | (r[PRG_HIGH] & 0x3F) << 5;
    default: return base;
    }
}

static void prg(Console *c) {
    const Fk23c *b = BOARD_STATE(Fk23c, c);
    const Mmc3 *m = &b->base.mmc3;
    unsigned base = prg_base(c), mode = mmc3_outer(c)[MODE] & PRG_MODE;
    if (is_extended(c)) {
        const uint8_t banks[] = {m->banks[6], m->banks[7], b->extra_banks[0], b->extra_banks[1]};
        for (unsigned slot = 0; slot < 4; slot++) {
            unsigned bank = banks[m->select & SWAP_PRG && !(slot & 1) ? slot ^ 2 : slot];
            map_prg(c, 0x8000 + slot * 0x2000, KIB(8), spliced(base << 1, bank, 0xFF));
        }
    } else if (mode <= MMC3_128K) {
        bool all_lines = mode == MMC3_512K && (kind(c) == FK23C || kind(c) == JX9003);
        mmc3_map_prg_within(c, base << 1, all_lines ? 0xFF : 0x3F >> mode);
    } else if (mode == UNROM) {
        map_prg(c, 0x8000, KIB(16), spliced(base, b->latch, 7));
        map_prg(c, 0xC000, KIB(16), base | 7);
    } else {
        map_prg_nrom(c, base, mode != NROM_128);
    }
}

static unsigned inner_chr_bank(const Console *c, unsigned page) {
    const Fk23c *b = BOARD_STATE(const Fk23c, c);
    const Mmc3 *m = &b->base.mmc3;
    unsigned unswapped = m->select & SWAP_CHR ? page ^ 4 : page;
    if (!is_extended(c) || unswapped >= 4) return mmc3_chr_bank(m, page);
    return page & 1 ? b->extra_banks[2 + unswapped / 2] : m->banks[unswapped / 2];
}

static void chr(Console *c, unsigned page) {
    const uint8_t *r = mmc3_outer(c);
    unsigned base = r[CHR_BASE] | (kind(c) == JX9003 ? (r[CHR_HIGH] & 15) << 8 : 0);
    if (is_cnrom(c)) base = spliced(base, BOARD_STATE(Fk23c, c)->latch, r[MODE] & SMALL_CHR ? 1 : 3);
    unsigned bank = base << 3 | page;
    if (!(r[MODE] & CHR_8K)) bank = spliced(bank, inner_chr_bank(c, page), r[MODE] & SMALL_CHR ? 0x7F : 0xFF);
    bool ram = kind(c) <= FK23C ? r[MODE] & CHR_RAM : configuration(c) & FIRST_CHR_IS_RAM && bank < 8;
    map_ppu(c, page * 0x400, KIB(1), ram && board_chip(c, CHIP_CHR_RAM).size ? CHIP_CHR_RAM : CHIP_CHR, bank,
            READ_WRITE);
}

static bool hides_registers(const Console *c) {
    return configuration(c) && !(configuration(c) & REGISTERS_ON);
}

static void rest(Console *c) {
    const Fk23c *b = BOARD_STATE(Fk23c, c);
    unsigned value = configuration(c);
    map_cpu(c, 0x5000, KIB(4), hides_registers(c) ? CHIP_PRG_RAM : CHIP_NONE, 5, READ_WRITE);
    if (!value) {
        mmc3_map_rest(c);
        return;
    }
    map_cpu(c, 0x6000, KIB(8), value & RAM_ENABLE ? CHIP_PRG_RAM : CHIP_NONE, value & RAM_BANK, READ_WRITE);
    map_nametables(c, mirroring_code(b->single_screen << 1 | b->base.mmc3.mirroring));
}

/* A solder pad chooses which one of A4-A11 must be set. */
static bool store_outer(Console *c, uint16_t address, uint8_t value) {
    if ((address & 0xF800) == 0x4800 && kind(c) == HST162) return mmc3_outer_set(c, PRG_HIGH, value);
    if ((address & 0xF000) != 0x5000 || !(address >> (4 + (board_dip_switches(c) & 7)) & 1) || hides_registers(c))
        return false;
    return mmc3_outer_set(c, address & (kind(c) == JX9003 ? 7 : 3), value);
}

static bool store(Console *c, uint16_t address, uint8_t value) {
    Fk23c *b = BOARD_STATE(Fk23c, c);
    unsigned select = b->base.mmc3.select;
    if (address < 0x8000) return store_outer(c, address, value);
    if ((address & 0xE001) == 0x8001 && select & EXTRA_BANK && is_extended(c)) {
        if (!(select & 4)) b->extra_banks[select & 3] = value;
        return true;
    }
    if ((address & 0xE000) != 0xA000 || kind(c) != FS005) return false;
    if (!(address & 1)) b->single_screen = value & 2;
    mmc3_store(c, address, value);
    return true;
}

MMC3_WIRING(fk23c, .prg = prg, .chr = chr, .rest = rest, .store = store);

/* The latch takes every write to ROM. The MMC3 also decodes A1. */
static void write(Console *c, uint16_t address, uint8_t value) {
    if (address >= 0x8000) {
        BOARD_STATE(Fk23c, c)->latch = value;
        if (is_cnrom(c) || (mmc3_outer(c)[MODE] & PRG_MODE) == UNROM) fk23c_map(c);
        if (address & 2) return;
        if ((address & 0xE001) == 0x8000 && kind(c) == FS005 && (value == 0x46 || value == 0x47)) value ^= 1;
    }
    fk23c_write(c, address, value);
}

static void power(Console *c) {
    *BOARD_STATE(Fk23c, c) = (Fk23c){.extra_banks = {0xFE, 0xFF, 0xFF, 0xFF}};
    mmc3_power(c);
}

static void reset(Console *c) {
    power(c);
    board_set_irq(c, false);
}

const Board board_fk23c = {
    .fields = fields, .power = power, .reset = reset, .map = fk23c_map, .write = write, MMC3_SHARP_IRQ};
