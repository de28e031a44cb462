/* Mapper 112, from Asder and NTDEC: the Namco 108's banks in another order, and a mirroring register. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t select, banks[8];
    bool horizontal;
} Asder;

static const Field fields[] = {
    FIELD("select", Asder, select, 7),
    FIELD_ARRAY("banks", Asder, banks, ANY),
    FIELD("horizontal", Asder, horizontal, 1),
    {0},
};

static void map(Console *c) {
    const Asder *b = BOARD_STATE(Asder, c);
    map_prg_swappable(c, b->banks, false);
    map_chr_mixed(c, b->banks + 2, 0x0000);
    map_nametables(c, horizontal_if(b->horizontal));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Asder *b = BOARD_STATE(Asder, c);
    switch (address & 0xE001) {
    case 0x8000: b->select = value & 7; return;
    case 0xA000: b->banks[b->select] = value; break;
    case 0xE000: b->horizontal = value & 1; break;
    default: return;
    }
    map(c);
}

const Board board_asder = {.fields = fields, .map = map, .write = write};
