/* UxROM: one half of PRG ROM is switched and the other fixed. */
#include "core/machine/boards/parts/latch.h"

/* Mapper 2. All eight bits count, for the oversize boards. */
static void map_uxrom(Console *c) {
    map_prg(c, 0x8000, KIB(16), latched(c));
}
LATCH_BOARD(board_uxrom, latch_by_submapper, map_uxrom);

/* Mapper 180. AND gates in place of the OR gates fix the first bank and switch $C000. */
static void map_inverted(Console *c) {
    map_prg(c, 0xC000, KIB(16), latched(c));
}
LATCH_BOARD(board_uxrom_inverted, latch_unless_submapper_1, map_inverted);

/* Mapper 94, UN1ROM: ...P PP.. */
static void map_un1rom(Console *c) {
    map_prg(c, 0x8000, KIB(16), latched(c) >> 2 & 7);
}
LATCH_BOARD(board_un1rom, latch_conflict, map_un1rom);

/* Mapper 97, Irem's TAM-S1: M..P PPPP at $8000-$BFFF. The last bank is fixed at $8000. */
static bool store_tam_s1(Console *c, uint16_t address, uint8_t value) {
    return address < 0xC000 && latch_plain(c, address, value);
}

static void map_tam_s1(Console *c) {
    map_prg(c, 0x8000, KIB(16), -1);
    map_prg(c, 0xC000, KIB(16), latched(c) & 0x1F);
    map_nametables(c, horizontal_if(!(latched(c) & 0x80)));
}
LATCH_BOARD(board_tam_s1, store_tam_s1, map_tam_s1);
