/* MMC3 boards on which a latch chooses 32 KiB of PRG ROM. Some boards wire its high four bits and some the low. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

enum { BANK, WRITTEN };
enum { SUBMAPPER_UNKNOWN, SUBMAPPER_A1, SUBMAPPER_A2, SUBMAPPER_A1_WITH_LATCH };

static void map_latched(Console *c) {
    unsigned value = mmc3_outer(c)[BANK];
    map_prg(c, 0x8000, KIB(32), (value | value >> 4) & 15);
}

/* Mapper 189, from TXC. */
static bool store_txc(Console *c, uint16_t address, uint8_t value) {
    return address >= 0x4120 && address < 0x8000 && mmc3_outer_set(c, BANK, value);
}

MMC3_WIRING(txc, .prg = map_latched, .rest = mmc3_map_rest_under_registers, .store = store_txc);
const Board board_txc_mmc3 = {MMC3_WIRED(txc), .fields = mmc3_outer_fields};

/* Mapper 196, from MRCM, gives the MMC3 another line in place of A0. Without a submapper, any of them will do, and the
 * board has the latch once the program has written to it. */
static void prg_mrcm(Console *c) {
    unsigned submapper = board_header(c)->submapper;
    if (submapper == SUBMAPPER_A1_WITH_LATCH || (submapper == SUBMAPPER_UNKNOWN && mmc3_outer(c)[WRITTEN]))
        map_latched(c);
    else
        mmc3_map_prg_rom(c);
}

static bool store_mrcm(Console *c, uint16_t address, uint8_t value) {
    if ((address & 0xE000) != 0x6000) return false;
    mmc3_outer_set(c, WRITTEN, true);
    return mmc3_outer_set(c, BANK, value);
}

MMC3_WIRING(mrcm, .prg = prg_mrcm, .rest = mmc3_map_rest_under_registers, .store = store_mrcm);

static void write_mrcm(Console *c, uint16_t address, uint8_t value) {
    unsigned submapper = board_header(c)->submapper;
    bool odd = address & (submapper == SUBMAPPER_A2 ? 4 : 2);
    if (submapper == SUBMAPPER_UNKNOWN) odd = address & 0x0E && !(address & 1);
    mrcm_write(c, address < 0x8000 ? address : spliced(address, odd, 1), value);
}

const Board board_mrcm = {
    .fields = mmc3_outer_fields, .power = mmc3_power, .map = mrcm_map, .write = write_mrcm, MMC3_SHARP_IRQ};
