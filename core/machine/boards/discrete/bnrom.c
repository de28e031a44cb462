/* Mapper 34 as BNROM: the latch chooses 32 KiB of PRG ROM. All eight bits count, for the oversize boards. */
#include "core/machine/boards/parts/latch.h"

static void map(Console *c) {
    map_prg(c, 0x8000, KIB(32), latched(c));
}
LATCH_BOARD(board_bnrom, latch_conflict, map);
