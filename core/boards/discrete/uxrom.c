/* UxROM: one half of PRG ROM is switched and the other fixed. */
#include "core/boards/parts/latch.h"

/* Mapper 2. All eight bits count, for the oversize boards. */
static void map_uxrom(Console *c) {
    map_prg(c, 0x8000, KIB(16), latched(c));
}
LATCH_BOARD(board_uxrom, latch_by_submapper, map_uxrom);
