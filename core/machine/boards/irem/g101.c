/* Mapper 32, Irem's G-101. Submapper 1 (Major League) has one nametable and no control register. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t prg[2], chr[8], control;
} G101;

static const Field fields[] = {
    FIELD_ARRAY("prg", G101, prg, 31), FIELD_ARRAY("chr", G101, chr, ANY), FIELD("control", G101, control, 3), {0}};

enum { HORIZONTAL = 1, SWAP_PRG = 2 };

static void map(Console *c) {
    const G101 *g = BOARD_STATE(G101, c);
    bool fixed = board_header(c)->submapper == 1;
    map_prg_swappable(c, g->prg, !fixed && (g->control & SWAP_PRG));
    map_chr_pages(c, g->chr);
    map_nametables(c, fixed ? MIRROR_SINGLE_HIGH : horizontal_if(g->control & HORIZONTAL));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    G101 *g = BOARD_STATE(G101, c);
    switch (address >> 12) {
    case 0x8: g->prg[0] = value & 31; break;
    case 0x9: g->control = value & 3; break;
    case 0xA: g->prg[1] = value & 31; break;
    case 0xB: g->chr[address & 7] = value; break;
    default: return;
    }
    map(c);
}

const Board board_g101 = {.fields = fields, .map = map, .write = write};
