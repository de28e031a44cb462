/* Mapper 156, Daou's DIS23C01. It shows one nametable until the program sets the mirroring. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint16_t chr[8];
    uint8_t prg;
    bool two_screens, horizontal;
} Daou;

static const Field fields[] = {
    FIELD_ARRAY("chr", Daou, chr, ANY),
    FIELD("prg", Daou, prg, ANY),
    FIELD("two_screens", Daou, two_screens, 1),
    FIELD("horizontal", Daou, horizontal, 1),
    {0},
};

static void map(Console *c) {
    const Daou *b = BOARD_STATE(Daou, c);
    map_prg(c, 0x8000, KIB(16), b->prg);
    for (unsigned page = 0; page < 8; page++) map_chr(c, page * 0x400, KIB(1), b->chr[page]);
    map_nametables(c, b->two_screens ? horizontal_if(b->horizontal) : MIRROR_SINGLE_LOW);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Daou *b = BOARD_STATE(Daou, c);
    if ((address & 0xFFF0) == 0xC000) {
        unsigned page = (address >> 1 & 4) | (address & 3);
        b->chr[page] = with_bits(b->chr[page], 0xFF, address & 4 ? 8 : 0, value);
        map_chr(c, page * 0x400, KIB(1), b->chr[page]);
    } else if (address == 0xC010) {
        b->prg = value;
        map_prg(c, 0x8000, KIB(16), value);
    } else if (address == 0xC014) {
        b->two_screens = true;
        b->horizontal = value & 1;
        map(c);
    }
}

const Board board_daou = {.fields = fields, .map = map, .write = write};
