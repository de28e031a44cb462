/* Mapper 34 as BNROM: the latch chooses 32 KiB of PRG ROM. All eight bits count, for the oversize boards. */
#include "core/machine/boards/parts/latch.h"

static void map(Console *c) {
    map_prg(c, 0x8000, KIB(32), latched(c));
}
LATCH_BOARD(board_bnrom, latch_conflict, map);

/* Mapper 177, from Hengge Dianzi: ..MP PPPP, with no bus conflicts. */
static void map_hengge(Console *c) {
    map_prg(c, 0x8000, KIB(32), latched(c) & 0x1F);
    map_nametables(c, horizontal_if(latched(c) & 0x20));
}
LATCH_BOARD(board_hengge, latch_plain, map_hengge);

/* Mapper 241 is BNROM with PRG RAM and no bus conflicts. Some have a speech chip, which here is always ready. */
static void write_bxrom(Console *c, uint16_t address, uint8_t value) {
    if (latch_plain(c, address, value)) map(c);
}

static uint8_t peek_bxrom(const Console *c, uint16_t address, uint8_t bus) {
    enum { SPEECH_READY = 0x40 };
    (void)c;
    return (address & 0xF000) == 0x5000 ? bus | SPEECH_READY : bus;
}

const Board board_bxrom_with_ram = {.fields = latch_fields, .map = map, .write = write_bxrom, .peek = peek_bxrom};
