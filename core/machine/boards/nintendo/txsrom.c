/* Mapper 118, TKSROM and TLSROM: the MMC3's top CHR line chooses the nametable. The chip ignores PPU A13, so the four
 * nametables follow the four pages of the first pattern table. */
#include "core/machine/boards/nintendo/mmc3.h"

static void map(Console *c) {
    mmc3_map_prg_rom(c);
    mmc3_map_prg_ram(c);
    mmc3_map_patterns(c);
    for (unsigned page = 0; page < 4; page++) {
        int nametable = mmc3_chr_bank(BOARD_STATE(Mmc3, c), page) >> 7;
        map_ppu(c, 0x2000 + page * 0x400, KIB(1), CHIP_VRAM, nametable, READ_WRITE);
    }
}
MMC3_BOARD(board_txsrom, map);
