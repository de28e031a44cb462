/* GxROM and its likes: one latch chooses 32 KiB of PRG ROM and 8 KiB of CHR. */
#include "core/boards/parts/latch.h"

/* Mapper 66: PPPP CCCC, of which Nintendo's boards connect two bits each. */
static void map_gxrom(Console *c) {
    map_prg(c, 0x8000, KIB(32), latched(c) >> 4);
    map_chr(c, 0x0000, KIB(8), latched(c) & 0x0F);
}
LATCH_BOARD(board_gxrom, latch_conflict, map_gxrom);
