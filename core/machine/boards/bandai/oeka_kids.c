/* Mapper 96, Bandai's Oeka Kids: .... .CPP. Each quarter of a nametable has 4 KiB of CHR RAM to itself, which makes
 * the screen a bitmap. The quarter is latched whenever the PPU's address enters $2000-$2FFF. */
#include "core/machine/boards/parts/ppu_bus.h"

typedef struct {
    uint8_t latch, quarter;
    bool in_nametables;
} OekaKids;

static const Field fields[] = {
    FIELD("latch", OekaKids, latch, 7),
    FIELD("quarter", OekaKids, quarter, 3),
    FIELD("in_nametables", OekaKids, in_nametables, 1),
    {0},
};

static void map_first_table(Console *c, const OekaKids *b) {
    map_chr(c, 0x0000, KIB(4), (b->latch & 4) | b->quarter);
}

static void map(Console *c) {
    const OekaKids *b = BOARD_STATE(OekaKids, c);
    map_prg(c, 0x8000, KIB(32), b->latch & 3);
    map_first_table(c, b);
    map_chr(c, 0x1000, KIB(4), b->latch | 3);
    watch_ppu_bus(c, true);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    BOARD_STATE(OekaKids, c)->latch = value & board_conflict(c, address) & 7;
    map(c);
}

static void ppu_idle(Console *c, uint16_t address) {
    OekaKids *b = BOARD_STATE(OekaKids, c);
    unsigned quarter = address >> 8 & 3;
    if (!line_rises(&b->in_nametables, (address & 0x3000) == 0x2000) || quarter == b->quarter) return;
    b->quarter = quarter;
    map_first_table(c, b);
}

static uint8_t ppu_read(Console *c, uint16_t address, uint8_t mapped) {
    ppu_idle(c, address);
    return mapped;
}

const Board board_oeka_kids = {
    .fields = fields, .map = map, .write = write, .ppu_read = ppu_read, .ppu_idle = ppu_idle};
