/* Mapper 72, Jaleco's JF-17: PC.. DDDD. A rise of P or of C copies D to the PRG or the CHR bank.
 *
 * Mapper 92, the JF-19, fixes the first bank at $8000 and switches $C000. */
#include "core/machine/boards/board.h"

typedef struct {
    uint8_t latch, prg, chr;
} Jf17;

static const Field fields[] = {
    FIELD("latch", Jf17, latch, ANY), FIELD("prg", Jf17, prg, 15), FIELD("chr", Jf17, chr, 15), {0}};

static void map(Console *c) {
    map_prg(c, board_header(c)->mapper == 92 ? 0xC000 : 0x8000, KIB(16), BOARD_STATE(Jf17, c)->prg);
    map_chr(c, 0x0000, KIB(8), BOARD_STATE(Jf17, c)->chr);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    Jf17 *b = BOARD_STATE(Jf17, c);
    value &= board_conflict(c, address);
    uint8_t rose = value & ~b->latch;
    b->latch = value;
    if (rose & 0x80) b->prg = value & 0x0F;
    if (rose & 0x40) b->chr = value & 0x0F;
    map(c);
}

const Board board_jf17 = {.fields = fields, .map = map, .write = write};
