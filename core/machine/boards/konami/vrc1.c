/* Mapper 75, the VRC1. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t prg[3], chr[2];
    uint8_t control; /* the mirroring, then the top bit of each CHR bank */
} Vrc1;

static const Field fields[] = {
    FIELD_ARRAY("prg", Vrc1, prg, 15), FIELD_ARRAY("chr", Vrc1, chr, 15), FIELD("control", Vrc1, control, 7), {0}};

static void map(Console *c) {
    const Vrc1 *v = BOARD_STATE(Vrc1, c);
    map_prg_pages(c, v->prg[0], v->prg[1], v->prg[2]);
    for (unsigned i = 0; i < 2; i++) map_chr(c, i * 0x1000, KIB(4), (v->control >> (i + 1) & 1) << 4 | v->chr[i]);
    if (!board_header(c)->alternative_nametables) map_nametables(c, horizontal_if(v->control & 1));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Vrc1 *v = BOARD_STATE(Vrc1, c);
    switch (address >> 12) {
    case 0x8:
    case 0xA:
    case 0xC: v->prg[address >> 13 & 3] = value & 15; break;
    case 0x9: v->control = value & 7; break;
    case 0xE:
    case 0xF: v->chr[address >> 12 & 1] = value & 15; break;
    default: return;
    }
    map(c);
}

const Board board_vrc1 = {.fields = fields, .map = map, .write = write};
