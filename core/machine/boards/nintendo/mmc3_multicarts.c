/* Nintendo's own multicarts: an MMC3 with a latch in place of PRG RAM, which chooses the game. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

static bool store(Console *c, uint16_t address, uint8_t value) {
    return mmc3_writes_ram(c, address) && mmc3_outer_set(c, 0, value);
}

/* Mapper 37, PAL-ZZ: .... .QBB. Q chooses 128 KiB of each ROM. A game gets 64 KiB of PRG ROM unless Q is set, and
 * B = 3 gives it the upper 64. */
static void prg_zz(Console *c) {
    unsigned game = mmc3_outer(c)[0] & 7;
    bool upper = (game & 3) == 3;
    mmc3_map_prg_within(c, (game & 4) << 2 | upper << 3, game & 4 && !upper ? 0x0F : 0x07);
}

static void chr_zz(Console *c, unsigned page) {
    mmc3_map_chr_within(c, page, (mmc3_outer(c)[0] & 4) << 5, 0x7F);
}

MMC3_WIRING(zz, .prg = prg_zz, .chr = chr_zz, .rest = mmc3_map_rest_under_registers, .store = store);
const Board board_pal_zz = {MMC3_MULTICART(zz)};

/* Mapper 47, NES-QJ: bit 0 chooses 128 KiB of each ROM. */
static void prg_qj(Console *c) {
    mmc3_map_prg_within(c, (mmc3_outer(c)[0] & 1) << 4, 0x0F);
}

static void chr_qj(Console *c, unsigned page) {
    mmc3_map_chr_within(c, page, (mmc3_outer(c)[0] & 1) << 7, 0x7F);
}

MMC3_WIRING(qj, .prg = prg_qj, .chr = chr_qj, .rest = mmc3_map_rest_under_registers, .store = store);
const Board board_nes_qj = {MMC3_MULTICART(qj)};
