/* Three related boards whose first register, M.W. BBBB, can put NROM banks in place of the MMC3's: mapper 115 from
 * Kasheng, and mappers 114 and 215 from SuperGame and Sugar Softec, which also scramble the MMC3's registers. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

enum { MODE, OUTER, SCRAMBLING = 7 };
enum { NROM_WIDE = 0x20, KASHENG_PRG_A18 = 0x40, SMALL_WINDOW = 0x40, NROM_MODE = 0x80 };

/* The real register behind each of the eight addresses, and the real bank register behind each index. */
typedef struct {
    uint16_t addresses[8];
    uint8_t indices[8];
} Scrambling;

static const Scrambling MAPPER_114[] = {
    {{0xA001, 0xA000, 0x8000, 0xC000, 0x8001, 0xC001, 0xE000, 0xE001}, {0, 3, 1, 5, 6, 7, 2, 4}},
    {{0xA001, 0x8001, 0x8000, 0xC001, 0xA000, 0xC000, 0xE000, 0xE001}, {0, 2, 5, 3, 6, 1, 7, 4}},
};

/* The patterns from 5 on are as 0. */
static const Scrambling MAPPER_215[] = {
    {{0x8000, 0x8001, 0xA000, 0xA001, 0xC000, 0xC001, 0xE000, 0xE001}, {0, 1, 2, 3, 4, 5, 6, 7}},
    {{0xA001, 0xA000, 0x8000, 0xC000, 0x8001, 0xC001, 0xE000, 0xE001}, {0, 2, 6, 1, 7, 3, 4, 5}},
    {{0x8000, 0x8001, 0xA000, 0xA001, 0xC000, 0xC001, 0xE000, 0xE001}, {0, 5, 4, 1, 7, 2, 6, 3}},
    {{0xC001, 0x8000, 0x8001, 0xA000, 0xA001, 0xE001, 0xE000, 0xC000}, {0, 6, 3, 7, 5, 2, 4, 1}},
    {{0xA001, 0x8001, 0x8000, 0xC000, 0xA000, 0xC001, 0xE000, 0xE001}, {0, 2, 5, 3, 6, 1, 7, 4}},
};

static void write_scrambled(Console *c, const Mmc3Wiring *wiring, const Scrambling *scrambling, uint16_t address,
                            uint8_t value) {
    if (address >= 0x8000) address = scrambling->addresses[(address >> 12 & 6) | (address & 1)];
    if (address == 0x8000) value = spliced(value, scrambling->indices[value & 7], 7);
    mmc3_wired_write(c, wiring, address, value);
}

static void map_prg_window(Console *c, unsigned base, unsigned mask) {
    unsigned mode = mmc3_outer(c)[MODE];
    if (mode & NROM_MODE)
        map_prg_nrom(c, spliced(base >> 1, mode, mask >> 1), mode & NROM_WIDE);
    else
        mmc3_map_prg_within(c, base, mask);
}

/* Mappers 114 and 115 have two registers at $6000. The second is CHR A18. */
static void prg_6000(Console *c) {
    bool high = board_header(c)->mapper != 114 && mmc3_outer(c)[MODE] & KASHENG_PRG_A18;
    map_prg_window(c, high << 5, 0x1F);
}

static void chr_6000(Console *c, unsigned page) {
    mmc3_map_chr_within(c, page, (mmc3_outer(c)[OUTER] & 1) << 8, 0xFF);
}

static bool store_6000(Console *c, uint16_t address, uint8_t value) {
    if ((address & 0xE000) != 0x6000) return false;
    return mmc3_outer_set(c, address & (board_header(c)->mapper == 114 ? 1 : 3), value);
}

static uint8_t peek_kasheng(const Console *c, uint16_t address, uint8_t bus) {
    return (address & 0xE003) == 0x6002 ? spliced(bus, board_dip_switches(c), 7) : bus;
}

MMC3_WIRING(kasheng, .prg = prg_6000, .chr = chr_6000, .rest = mmc3_map_rest_under_registers, .store = store_6000);
const Board board_kasheng = {MMC3_MULTICART(kasheng), .peek = peek_kasheng};

static void write_supergame(Console *c, uint16_t address, uint8_t value) {
    write_scrambled(c, &kasheng_wiring, &MAPPER_114[board_header(c)->submapper == 1], address, value);
}

const Board board_supergame = {
    .fields = mmc3_outer_fields,
    .power = mmc3_power,
    .reset = mmc3_outer_clear,
    .map = kasheng_map,
    .write = write_supergame,
    MMC3_NEC_IRQ,
};

/* Mapper 215 has them at $5000. The second is ..cp CCPP: 256 KiB of each ROM, and the half of that for a small window.
 * Submapper 1 takes a third line for each from the same four bits. */
static void prg_sugar(Console *c) {
    const uint8_t *r = mmc3_outer(c);
    unsigned block = (r[OUTER] & 3) | (board_header(c)->submapper == 1 ? r[OUTER] >> 1 & 4 : 0);
    map_prg_window(c, block << 5 | (r[OUTER] & 0x10), r[MODE] & SMALL_WINDOW ? 0x0F : 0x1F);
}

static void chr_sugar(Console *c, unsigned page) {
    const uint8_t *r = mmc3_outer(c);
    unsigned block = (r[OUTER] & 15) >> (board_header(c)->submapper == 1 ? 1 : 2);
    mmc3_map_chr_within(c, page, block << 8 | (r[OUTER] & 0x20) << 2, r[MODE] & SMALL_WINDOW ? 0x7F : 0xFF);
}

static bool store_sugar(Console *c, uint16_t address, uint8_t value) {
    return (address & 0xF000) == 0x5000 && mmc3_outer_set(c, address & 7, value);
}

static const Mmc3Wiring SUGAR_WIRING = {.prg = prg_sugar, .chr = chr_sugar, .store = store_sugar};

static void map_sugar(Console *c) {
    mmc3_wired_map(c, &SUGAR_WIRING);
}

static void write_sugar(Console *c, uint16_t address, uint8_t value) {
    unsigned pattern = mmc3_outer(c)[SCRAMBLING] & 7;
    write_scrambled(c, &SUGAR_WIRING, &MAPPER_215[pattern < COUNT_OF(MAPPER_215) ? pattern : 0], address, value);
}

static void reset_sugar(Console *c) {
    mmc3_outer_clear(c);
    mmc3_outer_set(c, OUTER, 0x0F);
}

static void power_sugar(Console *c) {
    mmc3_power(c);
    reset_sugar(c);
}

const Board board_sugar_softec = {
    .fields = mmc3_outer_fields,
    .power = power_sugar,
    .reset = reset_sugar,
    .map = map_sugar,
    .write = write_sugar,
    MMC3_SHARP_IRQ,
};
