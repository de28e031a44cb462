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
