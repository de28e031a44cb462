/* Mapper 205, the JC-016-2 multicart: two bits at $6000 choose one game of 256 KiB or one of two of 128 KiB. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

/* A solder pad turns block 1, which holds no game, into block 3. */
static unsigned block(const Console *c) {
    unsigned value = mmc3_outer(c)[0] & 3;
    return value == 1 && board_dip_switches(c) & 1 ? 3 : value;
}

static void prg(Console *c) {
    mmc3_map_prg_within(c, block(c) << 4, block(c) ? 0x0F : 0x1F);
}

static void chr(Console *c, unsigned page) {
    mmc3_map_chr_within(c, page, block(c) << 7, block(c) ? 0x7F : 0xFF);
}

static bool store(Console *c, uint16_t address, uint8_t value) {
    return (address & 0xE000) == 0x6000 && mmc3_outer_set(c, 0, value);
}

MMC3_WIRING(jc016, .prg = prg, .chr = chr, .rest = mmc3_map_rest_under_registers, .store = store);
const Board board_jc016 = {MMC3_MULTICART(jc016)};
