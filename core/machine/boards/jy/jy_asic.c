/* J.Y. Company's chip: banks of any size, ROM nametables, an MMC4's tile latch, a multiplier and an IRQ.
 *
 * Mappers 209, 211 and 35 are its usual board. Mapper 90 has no nametable registers. Mappers 281, 282, 295 and 358 wire
 * the outer bank in other ways. */
#include "core/machine/boards/jy/jy_irq.h"
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/ppu_bus.h"
#include "core/machine/boards/parts/tile_latch.h"

typedef struct {
    uint16_t chr[8], nametables[4], product;
    uint8_t prg[4], modes[4], factor, sum, scratch;
    bool latches[2], a12;
    JyIrq irq;
} Jy;

static const Field fields[] = {
    FIELD_ARRAY("chr", Jy, chr, ANY),
    FIELD_ARRAY("nametables", Jy, nametables, ANY),
    FIELD("product", Jy, product, ANY),
    FIELD_ARRAY("prg", Jy, prg, 127),
    FIELD_ARRAY("modes", Jy, modes, ANY),
    FIELD("factor", Jy, factor, ANY),
    FIELD("sum", Jy, sum, ANY),
    FIELD("scratch", Jy, scratch, ANY),
    FIELD_ARRAY("latches", Jy, latches, 1),
    FIELD("a12", Jy, a12, 1),
    JY_IRQ_FIELDS(Jy),
    {0},
};

enum { BANKING, MIRRORING, PPU_SPACE, OUTER };
enum { PRG_32K, PRG_16K, PRG_8K, PRG_REVERSED };
enum { CHR_8K, CHR_4K, CHR_2K, CHR_1K };
enum { LAST_SWITCHED = 0x04, ROM_NAMETABLES = 0x20, ALL_NAMETABLES = 0x40, ROM_AT_6000 = 0x80 };
enum { OWN_NAMETABLES = 0x08, CHR_WRITABLE = 0x40, VRAM_SELECT = 0x80, LARGE_CHR = 0x20, TILE_LATCH = 0x80 };

/* The outer bank: its start and its size less one, in banks of 8 KiB for PRG and of 1 KiB for CHR. */
typedef struct {
    unsigned prg, prg_mask, chr, chr_mask;
} Window;

static Window window(const Console *c) {
    unsigned outer = BOARD_STATE(const Jy, c)->modes[OUTER];
    unsigned a18 = (outer & 1) << 8, chr_mask = outer & LARGE_CHR ? 0x1FF : 0xFF;
    switch (board_header(c)->mapper) {
    case 281: return (Window){(outer & 3) << 5, 0x1F, (outer & 3) << 8, 0xFF};
    case 282: return (Window){(outer & 6) << 4, 0x1F, ((outer & 0x18) == 0x18) << 9 | a18, chr_mask};
    case 295: return (Window){(outer & 7) << 4, 0x0F, (outer & 7) << 7, 0x7F};
    case 358: return (Window){(outer & 6) << 4, 0x1F, (outer & 4) << 7 | a18, chr_mask};
    default: return (Window){(outer & 6) << 5, 0x3F, (outer & 0x18) << 6 | a18, chr_mask};
    }
}

/* The 8 KiB bank that the registers give a slot, even where the last bank is fixed. */
static unsigned prg_bank(const Jy *j, unsigned slot) {
    switch (j->modes[BANKING] & 3) {
    case PRG_32K: return j->prg[3] << 2 | slot;
    case PRG_16K: return j->prg[slot | 1] << 1 | (slot & 1);
    case PRG_8K: return j->prg[slot];
    default: return reversed_bits(j->prg[slot], 7);
    }
}

static void map_program(Console *c, const Jy *j) {
    static const uint8_t FIRST_FIXED_SLOT[] = {0, 2, 3, 3};
    unsigned mode = j->modes[BANKING];
    Window outer = window(c);
    for (unsigned slot = 0; slot < 4; slot++) {
        bool fixed = !(mode & LAST_SWITCHED) && slot >= FIRST_FIXED_SLOT[mode & 3];
        unsigned bank = fixed ? 0xFC + slot : prg_bank(j, slot);
        map_prg(c, 0x8000 + slot * 0x2000, KIB(8), spliced(outer.prg, bank, outer.prg_mask));
    }
    if (mode & ROM_AT_6000)
        map_prg(c, 0x6000, KIB(8), spliced(outer.prg, prg_bank(j, 3), outer.prg_mask));
    else
        map_prg_ram(c, true, READ_WRITE);
}

static bool uses_tile_latch(const Jy *j) {
    return j->modes[OUTER] & TILE_LATCH && (j->modes[BANKING] >> 3 & 3) == CHR_4K;
}

static void map_chr_page(Console *c, const Jy *j, uint16_t address, unsigned bank) {
    Window outer = window(c);
    map_ppu(c, address, KIB(1), CHIP_CHR, spliced(outer.chr, bank, outer.chr_mask),
            j->modes[PPU_SPACE] & CHR_WRITABLE ? READ_WRITE : READ_ONLY);
}

static void map_patterns(Console *c, const Jy *j) {
    unsigned pages = 8 >> (j->modes[BANKING] >> 3 & 3);
    for (unsigned page = 0; page < 8; page++) {
        unsigned index = page - page % pages + (uses_tile_latch(j) && j->latches[page / 4] ? 2 : 0);
        map_chr_page(c, j, page * 0x400, j->chr[index] * pages + page % pages);
    }
}

static void map_screens(Console *c, const Jy *j) {
    unsigned mode = j->modes[BANKING];
    if (board_header(c)->mapper == 90 || !(mode & ROM_NAMETABLES || j->modes[MIRRORING] & OWN_NAMETABLES)) {
        map_nametables(c, mirroring_code(j->modes[MIRRORING]));
        return;
    }
    for (unsigned table = 0; table < 4; table++) {
        unsigned bank = j->nametables[table];
        if (mode & ROM_NAMETABLES && (mode & ALL_NAMETABLES || (bank ^ j->modes[PPU_SPACE]) & VRAM_SELECT))
            map_chr_page(c, j, 0x2000 + table * 0x400, bank);
        else
            map_ppu(c, 0x2000 + table * 0x400, KIB(1), CHIP_VRAM, bank & 1, READ_WRITE);
    }
}

static void watch(Console *c, const Jy *j) {
    JyClock clock = jy_irq_clock(&j->irq);
    watch_ppu_bus(c, uses_tile_latch(j) || clock == JY_A12_RISES || clock == JY_PPU_READS);
}

static void map(Console *c) {
    const Jy *j = BOARD_STATE(Jy, c);
    map_program(c, j);
    map_patterns(c, j);
    map_screens(c, j);
    watch(c, j);
}

static void reset(Console *c) {
    *BOARD_STATE(Jy, c) = (Jy){0};
    board_set_irq(c, false);
}

static void write_arithmetic(Jy *j, unsigned index, uint8_t value) {
    switch (index) {
    case 0: j->factor = value; break;
    case 1: j->product = j->factor * value; break;
    case 2: j->sum += value; break;
    default: j->sum = 0; j->scratch = value;
    }
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Jy *j = BOARD_STATE(Jy, c);
    if ((address & 0xF000) == 0xC000) {
        if (jy_irq_clock(&j->irq) != JY_A12_RISES) j->a12 = ppu_line_now(c, 0x1000);
        jy_irq_write(c, &j->irq, address & 7, value);
        watch(c, j);
    }
    switch (address & 0xF800) {
    case 0x5800: write_arithmetic(j, address & 3, value); break;
    case 0x8000:
        j->prg[address & 3] = value & 127;
        map_program(c, j);
        break;
    case 0x9000:
    case 0xA000:
        j->chr[address & 7] = with_bits(j->chr[address & 7], 0xFF, address < 0xA000 ? 0 : 8, value);
        map_patterns(c, j);
        break;
    case 0xB000:
        j->nametables[address & 3] = with_bits(j->nametables[address & 3], 0xFF, address & 4 ? 8 : 0, value);
        map_screens(c, j);
        break;
    case 0xD000:
        j->modes[address & 3] = value;
        map(c);
        break;
    default: break;
    }
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const Jy *j = BOARD_STATE(const Jy, c);
    if (address == 0x5000 || address == 0x5400 || address == 0x5C00) return with_bits(bus, 3, 6, board_dip_switches(c));
    if ((address & 0xF800) != 0x5800) return bus;
    const uint8_t results[] = {j->product, j->product >> 8, j->sum, j->scratch};
    return results[address & 3];
}

static void ppu_idle(Console *c, uint16_t address) {
    Jy *j = BOARD_STATE(Jy, c);
    if (jy_irq_clock(&j->irq) == JY_A12_RISES && line_rises(&j->a12, address & 0x1000)) jy_irq_count(c, &j->irq, 1);
}

static uint8_t ppu_read(Console *c, uint16_t address, uint8_t mapped) {
    Jy *j = BOARD_STATE(Jy, c);
    ppu_idle(c, address);
    if (jy_irq_clock(&j->irq) == JY_PPU_READS) jy_irq_count(c, &j->irq, 1);
    if (uses_tile_latch(j) && tile_latch_watch(j->latches, address)) map_patterns(c, j);
    return mapped;
}

static void run(Console *c, uint32_t cycles) {
    Jy *j = BOARD_STATE(Jy, c);
    if (jy_irq_clock(&j->irq) == JY_CYCLES) jy_irq_count(c, &j->irq, cycles);
}

static uint64_t cycles_to_irq(const Console *c) {
    return jy_irq_cycles_left(c, &BOARD_STATE(const Jy, c)->irq);
}

const Board board_jy = {
    .fields = fields,
    .reset = reset,
    .map = map,
    .write = write,
    .peek = peek,
    .run = run,
    .ppu_read = ppu_read,
    .ppu_idle = ppu_idle,
    .cycles_to_irq = cycles_to_irq,
};
