/* Mapper 12, Gouder's SL-5020B: a copy of the MMC3A, with one more CHR address line for each pattern table. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

typedef struct {
    Mmc3 mmc3;
    uint8_t outer;
} Sl5020b;

static const Field fields[] = {MMC3_FIELDS, FIELD("outer", Sl5020b, outer, ANY), {0}};

static bool is_outer_register(uint16_t address) {
    return (address & 0xE100) == 0x4100;
}

static void chr(Console *c, unsigned page) {
    mmc3_map_chr_within(c, page, (BOARD_STATE(Sl5020b, c)->outer >> (page & 4) & 1) << 8, 0xFF);
}

static bool store(Console *c, uint16_t address, uint8_t value) {
    if (!is_outer_register(address)) return false;
    BOARD_STATE(Sl5020b, c)->outer = value;
    return true;
}

/* Bit 0 is hard-wired, and chooses the game's language. */
static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    (void)c;
    return is_outer_register(address) ? bus & ~1 : bus;
}

MMC3_WIRING(sl5020b, .chr = chr, .store = store);
const Board board_sl5020b = {
    .fields = fields, .power = mmc3_power, .map = sl5020b_map, .write = sl5020b_write, .peek = peek, MMC3_NEC_IRQ};
