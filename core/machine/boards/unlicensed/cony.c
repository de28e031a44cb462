/* Mapper 83, Cony's chip. Submapper 1 has 2 KiB CHR banks, and submapper 2 an outer bank and banked PRG RAM. Their CHR
 * ROM sizes, 512 and 1,024 KiB, tell them apart where the header does not. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"

typedef struct {
    uint16_t count;
    bool counting;
    uint8_t mode, outer, prg[4], chr[8], scratch[4];
} Cony;

static const Field fields[] = {
    FIELD("count", Cony, count, ANY),
    FIELD("counting", Cony, counting, 1),
    FIELD("mode", Cony, mode, ANY),
    FIELD("outer", Cony, outer, ANY),
    FIELD_ARRAY("prg", Cony, prg, ANY),
    FIELD_ARRAY("chr", Cony, chr, ANY),
    FIELD_ARRAY("scratch", Cony, scratch, ANY),
    {0},
};

enum { PRG_32K = 0x08, PRG_8K = 0x10, ROM_AT_6000 = 0x20, COUNT_DOWN = 0x40, IRQ_ENABLE = 0x80 };
enum { SUBMAPPER_2K_CHR = 1, SUBMAPPER_OUTER = 2 };

static unsigned submapper(const RomHeader *header) {
    if (header->submapper) return header->submapper;
    return header->chr_rom > KIB(512) ? SUBMAPPER_OUTER : header->chr_rom > KIB(256) ? SUBMAPPER_2K_CHR : 0;
}

/* In units of 8 KiB, within 256 KiB. */
static unsigned inner_bank(const Cony *y, unsigned slot) {
    if (y->mode & PRG_8K) return slot == 3 ? 31 : y->prg[slot] & 31;
    if (y->mode & PRG_32K) return (y->outer & 14) * 2 + slot;
    return (slot < 2 ? y->outer & 15 : 15) * 2 + (slot & 1);
}

static void map(Console *c) {
    const Cony *y = BOARD_STATE(Cony, c);
    unsigned board = submapper(board_header(c)), outer = board == SUBMAPPER_OUTER ? y->outer >> 4 & 3 : 0;
    if (board == SUBMAPPER_OUTER)
        map_cpu(c, 0x6000, KIB(8), CHIP_PRG_RAM, y->outer >> 6, READ_WRITE);
    else
        map_cpu(c, 0x6000, KIB(8), y->mode & ROM_AT_6000 ? CHIP_PRG_ROM : CHIP_NONE, y->prg[3], READ_ONLY);
    for (unsigned slot = 0; slot < 4; slot++)
        map_prg(c, 0x8000 + slot * 0x2000, KIB(8), outer * 32 + inner_bank(y, slot));
    for (unsigned page = 0; page < 8; page++) {
        unsigned wide = y->chr[page / 2 + (page & 4)] * 2 + (page & 1);
        map_chr(c, page * 0x400, KIB(1), board == SUBMAPPER_2K_CHR ? wide : outer * 256 + y->chr[page]);
    }
    map_nametables(c, mirroring_code(y->mode));
}

static bool is_scratch(uint16_t address) {
    return address >= 0x5100 && address < 0x6000;
}

static void write_irq(Console *c, Cony *y, bool high, uint8_t value) {
    y->count = with_bits(y->count, 0xFF, high * 8, value);
    if (high)
        y->counting = y->mode & IRQ_ENABLE;
    else
        board_set_irq(c, false);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Cony *y = BOARD_STATE(Cony, c);
    if (is_scratch(address)) y->scratch[address & 3] = value;
    switch (address & 0x8300) {
    case 0x8000: y->outer = value, map(c); break;
    case 0x8100: y->mode = value, map(c); break;
    case 0x8200: write_irq(c, y, address & 1, value); break;
    case 0x8300:
        if (!(address & 0x10)) y->prg[address & 3] = value;
        if ((address & 0x18) == 0x10) y->chr[address & 7] = value;
        map(c);
        break;
    default: break;
    }
}

/* $5000 has two DIP switches, which choose a game's title. Both are off. */
static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    if (is_scratch(address)) return BOARD_STATE(const Cony, c)->scratch[address & 3];
    return address >> 8 == 0x50 ? bus & ~3 : bus;
}

static uint16_t cycles_left(const Cony *y) {
    return y->mode & COUNT_DOWN ? y->count : -y->count;
}

static void run(Console *c, uint32_t cycles) {
    Cony *y = BOARD_STATE(Cony, c);
    if (!y->counting) return;
    uint16_t left = cycles_left(y);
    if (count_to_zero(&left, cycles)) y->counting = false, board_set_irq(c, true);
    y->count = y->mode & COUNT_DOWN ? left : -left;
}

static uint64_t cycles_to_irq(const Console *c) {
    const Cony *y = BOARD_STATE(const Cony, c);
    return y->counting && y->count ? cycles_left(y) : NEVER;
}

const Board board_cony = {
    .fields = fields,
    .map = map,
    .write = write,
    .peek = peek,
    .run = run,
    .cycles_to_irq = cycles_to_irq,
};
