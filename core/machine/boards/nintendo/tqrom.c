/* Mapper 119, TQROM: bit 6 of an MMC3 CHR bank chooses CHR RAM in place of CHR ROM. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

void tqrom_map_chr(Console *c, unsigned page) {
    uint8_t bank = mmc3_chr_bank(BOARD_STATE(Mmc3, c), page);
    map_ppu(c, page * 0x400, KIB(1), bank & 0x40 ? CHIP_CHR_RAM : CHIP_CHR, bank & 0x3F, READ_WRITE);
}

MMC3_WIRING(tqrom, .chr = tqrom_map_chr);
const Board board_tqrom = {MMC3_WIRED(tqrom), .fields = mmc3_fields};
