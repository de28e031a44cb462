/* Mapper 77, Irem's board for Napoleon Senki: CCCC PPPP. Only the first 2 KiB of patterns are ROM. An 8 KiB RAM holds
 * the rest and two of the four nametables. */
#include "core/machine/boards/parts/latch.h"

static void map(Console *c) {
    map_prg(c, 0x8000, KIB(32), latched(c) & 0x0F);
    map_chr(c, 0x0000, KIB(2), latched(c) >> 4);
    for (int bank = 1; bank <= 4; bank++) map_ppu(c, bank * 0x800, KIB(2), CHIP_CHR_RAM, bank & 3, READ_WRITE);
    map_ppu(c, 0x2800, KIB(2), CHIP_VRAM, 0, READ_WRITE);
}
LATCH_BOARD(board_napoleon_senki, latch_conflict, map);
