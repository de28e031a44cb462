/* Mapper 313: four MMC3 games, of which each press of Reset brings the next. The submapper gives their sizes. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

enum { LARGE_PRG = 1, LARGE_CHR = 2, SUBMAPPER_LARGE_FIRST = 4 };

static void prg(Console *c) {
    unsigned game = mmc3_outer(c)[0], submapper = board_header(c)->submapper;
    if (submapper == SUBMAPPER_LARGE_FIRST ? game == 0 : submapper & LARGE_PRG)
        mmc3_map_prg_within(c, game << 5, 0x1F);
    else
        mmc3_map_prg_within(c, (game + (submapper == SUBMAPPER_LARGE_FIRST)) << 4, 0x0F);
}

static void chr(Console *c, unsigned page) {
    unsigned size = board_header(c)->submapper & LARGE_CHR ? 256 : 128;
    mmc3_map_chr_within(c, page, mmc3_outer(c)[0] * size, size - 1);
}

static void reset(Console *c) {
    mmc3_outer_set(c, 0, (mmc3_outer(c)[0] + 1) & 3);
}

MMC3_WIRING(reset_txrom, .prg = prg, .chr = chr);
const Board board_reset_txrom = {MMC3_WIRED(reset_txrom), .fields = mmc3_outer_fields, .reset = reset};
