/* Mapper 547, the VRC5 in Konami's Q-Ta adapter. Beside each nametable byte lies one of QTRAM, RCBB BBBB, which gives
 * that tile a 4 KiB bank of CHR RAM or (C) of the kanji ROM. That ROM has one bit plane, and R fills the other.
 *
 * PRG ROM is the adapter's 128 KiB and then the game's. PRG RAM is the game's 8 KiB and then the adapter's. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"

/* By bits 8-11 of their addresses, from $D000. */
enum {
    RAM_BANKS,
    PRG_BANKS = 2,
    CHR_BANK = 5,
    LATCH_LOW,
    LATCH_HIGH,
    IRQ_ACKNOWLEDGE,
    IRQ_CONTROL,
    NAMETABLES,
    CORNER,
    COLUMN,
    ROW,
    REGISTERS
};

typedef struct {
    uint16_t count;
    uint8_t registers[REGISTERS];
    uint8_t tile_bank, planes_left; /* of the background tile that is being fetched */
} Vrc5;

static const Field fields[] = {
    FIELD("count", Vrc5, count, ANY),
    FIELD_ARRAY("registers", Vrc5, registers, ANY),
    FIELD("tile_bank", Vrc5, tile_bank, ANY),
    FIELD("planes_left", Vrc5, planes_left, 2),
    {0},
};

enum { GAME_ROM = 0x40, ADAPTER_BANKS = 16, IRQ_AGAIN = 1, IRQ_ENABLE = 2, WRITE_QTRAM = 1, HORIZONTAL = 2 };
enum { FROM_KANJI = 0x40, FILL_PLANE = 0x80, ALTERNATE_COLOURS = 0x04, ATTRIBUTES = 0x3C0 };

static unsigned prg_bank(const Vrc5 *b, unsigned slot) {
    unsigned value = b->registers[PRG_BANKS + slot];
    return value & GAME_ROM ? ADAPTER_BANKS + (value & 0x3F) : value % ADAPTER_BANKS;
}

static unsigned nametable_page(const Vrc5 *b, unsigned table) {
    return mirrored_page(horizontal_if(b->registers[NAMETABLES] & HORIZONTAL), table);
}

static void map(Console *c) {
    const Vrc5 *b = BOARD_STATE(Vrc5, c);
    for (unsigned i = 0; i < 2; i++) {
        unsigned value = b->registers[RAM_BANKS + i];
        map_cpu(c, 0x6000 + i * 0x1000, KIB(4), CHIP_PRG_RAM, (value >> 2 & 2) | (value & 1), READ_WRITE);
    }
    map_prg_pages(c, prg_bank(b, 0), prg_bank(b, 1), prg_bank(b, 2));
    unmap_cpu(c, 0xD800, KIB(2)); /* for the two registers that can be read */
    map_ppu(c, 0x0000, KIB(4), CHIP_CHR_RAM, b->registers[CHR_BANK] & 1, READ_WRITE);
    map_ppu(c, 0x1000, KIB(4), CHIP_CHR_RAM, 1, READ_WRITE);
    Chip written = b->registers[NAMETABLES] & WRITE_QTRAM ? CHIP_EXTRA : CHIP_VRAM;
    for (unsigned table = 0; table < 4; table++)
        map_ppu(c, 0x2000 + table * 0x400, KIB(1), written, nametable_page(b, table), READ_WRITE);
}

static uint16_t irq_latch(const Vrc5 *b) {
    return b->registers[LATCH_HIGH] << 8 | b->registers[LATCH_LOW];
}

static void write(Console *c, uint16_t address, uint8_t value) {
    unsigned index = address >> 8 & 15;
    if ((address & 0xF000) != 0xD000 || index >= REGISTERS) return;
    Vrc5 *b = BOARD_STATE(Vrc5, c);
    uint8_t *r = b->registers;
    r[index] = value;
    if (index == IRQ_ACKNOWLEDGE) r[IRQ_CONTROL] = r[IRQ_CONTROL] & IRQ_AGAIN ? IRQ_AGAIN | IRQ_ENABLE : 0;
    if (index == IRQ_CONTROL && value & IRQ_ENABLE) b->count = irq_latch(b);
    if (index == IRQ_ACKNOWLEDGE || index == IRQ_CONTROL) board_set_irq(c, false);
    if (index <= CHR_BANK || index == NAMETABLES) map(c);
}

/* The first of the four tiles of a JIS X 0208 character. The code table is cut into blocks of 32 columns by 16 rows,
 * and each half of a block is one of the ROM's 16 pages. */
static unsigned kanji_tile(const Vrc5 *b) {
    enum { FIRST = 0x20, SIZE = 96 };
    static const uint8_t PAGES[36] = {0, 0, 2, 2, 1, 1, 4, 5, 6, 7, 8,  9,  10, 11, 12, 13, 14, 15,
                                      0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 13, 13};
    unsigned column = (b->registers[COLUMN] & 0x7FU) - FIRST, row = (b->registers[ROW] & 0x7FU) - FIRST;
    if (column >= SIZE || row >= SIZE) return 0;
    unsigned block = row / 16 * 3 + column / 32, code = block * 512 + row % 16 * 32 + column % 32;
    return (PAGES[code / 256] * 256 + code % 256) * 4;
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const Vrc5 *b = BOARD_STATE(const Vrc5, c);
    if (address < 0x8000) return bus;
    unsigned corner = b->registers[CORNER];
    switch (address >> 8 & 15) {
    case COLUMN: return kanji_tile(b) | (corner & 3);
    case ROW: return kanji_tile(b) >> 8 | FROM_KANJI | (corner & ALTERNATE_COLOURS ? FILL_PLANE : 0);
    default: return *board_prg_at(c, prg_bank(b, 2) * KIB(8) + address % KIB(8));
    }
}

/* A file may hold the kanji ROM as it is, or padded to 256 KiB as the PPU sees it. */
static uint8_t tile_byte(const Console *c, uint8_t bank, uint16_t address) {
    if (!(bank & FROM_KANJI)) return board_chip_byte(c, CHIP_CHR_RAM, (bank & 1) << 12 | (address & 0xFFF), address);
    if (address & 8) return bank & FILL_PLANE ? 0xFF : 0x00;
    size_t offset = (bank & 0x3F) << 12 | (address & 0xFFF);
    if (board_header(c)->chr_rom <= KIB(128)) offset = (offset >> 5) << 4 | (offset & 7) << 1 | (offset >> 4 & 1);
    return board_chip_byte(c, CHIP_CHR_ROM, offset, address);
}

/* Only the background's patterns are fetched after an attribute. */
static uint8_t ppu_read(Console *c, uint16_t address, uint8_t mapped) {
    Vrc5 *b = BOARD_STATE(Vrc5, c);
    if (address < 0x2000) {
        if (!b->planes_left) return mapped;
        b->planes_left--;
        return tile_byte(c, b->tile_bank, address);
    }
    size_t offset = nametable_page(b, address >> 10 & 3) * KIB(1) + address % KIB(1);
    bool attribute = address % KIB(1) >= ATTRIBUTES;
    b->planes_left = attribute ? 2 : 0;
    if (!attribute) b->tile_bank = *board_chip_at(c, CHIP_EXTRA, offset);
    return *board_chip_at(c, CHIP_VRAM, offset);
}

static void run(Console *c, uint32_t cycles) {
    Vrc5 *b = BOARD_STATE(Vrc5, c);
    if (b->registers[IRQ_CONTROL] & IRQ_ENABLE && count_up(&b->count, 0xFFFF, irq_latch(b), cycles))
        board_set_irq(c, true);
}

static uint64_t cycles_to_irq(const Console *c) {
    const Vrc5 *b = BOARD_STATE(const Vrc5, c);
    return b->registers[IRQ_CONTROL] & IRQ_ENABLE ? 0x10000U - b->count : NEVER;
}

const Board board_vrc5 = {
    .fields = fields,
    .extra_ram = KIB(2),
    .map = map,
    .write = write,
    .peek = peek,
    .run = run,
    .ppu_read = ppu_read,
    .cycles_to_irq = cycles_to_irq,
};
