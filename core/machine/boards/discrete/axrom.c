/* Mapper 7, AxROM: 32 KiB of PRG ROM and one nametable at a time. Bit 3 serves the 512 KiB boards. */
#include "core/machine/boards/parts/latch.h"

static void map(Console *c) {
    map_prg(c, 0x8000, KIB(32), latched(c) & 0x0F);
    map_nametables(c, single_screen(latched(c) & 0x10));
}
LATCH_BOARD(board_axrom, latch_by_submapper, map);
