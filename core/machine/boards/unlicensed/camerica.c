/* Mappers 71 and 232, Camerica's BF909x chips: UxROM without bus conflicts, and a second register at $8000. */
#include "core/machine/boards/board.h"

typedef struct {
    uint8_t prg, control;
    bool single_screen;
} Camerica;

static const Field fields[] = {
    FIELD("prg", Camerica, prg, 15),
    FIELD("control", Camerica, control, ANY),
    FIELD("single_screen", Camerica, single_screen, 1),
    {0},
};

static void map_bf9093(Console *c) {
    const Camerica *b = BOARD_STATE(Camerica, c);
    map_prg(c, 0x8000, KIB(16), b->prg);
    if (b->single_screen || board_header(c)->submapper == 1) map_nametables(c, single_screen(b->control & 0x10));
}

/* Only Fire Hawk's BF9097 (submapper 1) has the mirroring register. Other games write to $8000 but never to $9000,
 * which thus shows that chip where the header does not. */
static void write_bf9093(Console *c, uint16_t address, uint8_t value) {
    Camerica *b = BOARD_STATE(Camerica, c);
    if (address >= 0xC000) b->prg = value & 15;
    if ((address & 0xE000) == 0x8000) b->control = value;
    if ((address & 0xF000) == 0x9000) b->single_screen = true;
    map_bf9093(c);
}

/* The Quattro games: four blocks of 64 KiB. The Aladdin Deck Enhancer (submapper 1) swaps the block's two bits. */
static void map_bf9096(Console *c) {
    const Camerica *b = BOARD_STATE(Camerica, c);
    unsigned block = b->control >> 3 & 3;
    if (board_header(c)->submapper == 1) block = (block & 1) << 1 | block >> 1;
    map_prg(c, 0x8000, KIB(16), block * 4 + (b->prg & 3));
    map_prg(c, 0xC000, KIB(16), block * 4 + 3);
}

static void write_bf9096(Console *c, uint16_t address, uint8_t value) {
    Camerica *b = BOARD_STATE(Camerica, c);
    if (address >= 0xC000) b->prg = value & 3;
    if ((address & 0xC000) == 0x8000) b->control = value;
    map_bf9096(c);
}

const Board board_bf9093 = {.fields = fields, .map = map_bf9093, .write = write_bf9093};
const Board board_bf9096 = {.fields = fields, .map = map_bf9096, .write = write_bf9096};
