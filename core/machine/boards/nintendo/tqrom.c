/* Mapper 119, TQROM: bit 6 of an MMC3 CHR bank chooses CHR RAM in place of CHR ROM. */
#include "core/machine/boards/nintendo/mmc3.h"

static void map(Console *c) {
    mmc3_map_prg_rom(c);
    mmc3_map_prg_ram(c);
    mmc3_map_nametables(c);
    for (unsigned page = 0; page < 8; page++) {
        uint8_t bank = mmc3_chr_bank(BOARD_STATE(Mmc3, c), page);
        map_ppu(c, page * 0x400, KIB(1), bank & 0x40 ? CHIP_CHR_RAM : CHIP_CHR, bank & 0x3F, READ_WRITE);
    }
}
MMC3_BOARD(board_tqrom, map);
