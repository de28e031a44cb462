/* Mapper 12, Gouder's SL-5020B: a copy of the MMC3A, with one more CHR address line for each pattern table. */
#include "core/machine/boards/nintendo/mmc3.h"

typedef struct {
    Mmc3 mmc3;
    uint8_t outer;
} Sl5020b;

static const Field fields[] = {MMC3_FIELDS, FIELD("outer", Sl5020b, outer, ANY), {0}};

static bool is_outer_register(uint16_t address) {
    return (address & 0xE100) == 0x4100;
}

static void map(Console *c) {
    const Sl5020b *b = BOARD_STATE(Sl5020b, c);
    mmc3_map_prg_rom(c);
    mmc3_map_prg_ram(c);
    mmc3_map_nametables(c);
    for (unsigned page = 0; page < 8; page++)
        map_chr(c, page * 0x400, KIB(1), (b->outer >> (page & 4) & 1) << 8 | mmc3_chr_bank(&b->mmc3, page));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (is_outer_register(address)) BOARD_STATE(Sl5020b, c)->outer = value;
    if (is_outer_register(address) || mmc3_store(c, address, value)) map(c);
}

/* Bit 0 is hard-wired, and chooses the game's language. */
static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    (void)c;
    return is_outer_register(address) ? bus & ~1 : bus;
}

const Board board_sl5020b = {
    .fields = fields,
    .power = mmc3_power,
    .map = map,
    .write = write,
    .peek = peek,
    .a12_rise = mmc3_rise_nec,
    .rises_to_irq = mmc3_rises_to_irq,
};
