/* CNROM: the latch chooses 8 KiB of CHR. */
#include "core/boards/parts/latch.h"

/* Mapper 3. */
static void map_cnrom(Console *c) {
    map_chr(c, 0x0000, KIB(8), latched(c));
}
LATCH_BOARD(board_cnrom, latch_by_submapper, map_cnrom);
