/* Mapper 118, TKSROM and TLSROM: the MMC3's top CHR line chooses the nametable. The chip ignores PPU A13, so the four
 * nametables follow the four pages of the first pattern table. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

static void chr(Console *c, unsigned page) {
    uint8_t bank = mmc3_chr_bank(BOARD_STATE(Mmc3, c), page);
    map_chr(c, page * 0x400, KIB(1), bank);
    if (page < 4) map_ppu(c, 0x2000 + page * 0x400, KIB(1), CHIP_VRAM, bank >> 7, READ_WRITE);
}

MMC3_WIRING(txsrom, .chr = chr, .rest = mmc3_map_prg_ram);
const Board board_txsrom = {MMC3_WIRED(txsrom), .fields = mmc3_fields};
