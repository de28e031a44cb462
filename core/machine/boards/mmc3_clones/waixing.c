/* Waixing's MMC3 boards. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

/* Mappers 74 and 192: from bank 8 on, two or four CHR banks are RAM. The RAM's size decides if it is one of those. */
static void chr_mixed(Console *c, unsigned page) {
    enum { FIRST_RAM_BANK = 8 };
    unsigned bank = mmc3_chr_bank(BOARD_STATE(Mmc3, c), page), ram_banks = board_chip(c, CHIP_CHR_RAM).size / KIB(1);
    if (ram_banks != 2 && ram_banks != 4) ram_banks = board_header(c)->mapper == 74 ? 2 : 4;
    if (bank - FIRST_RAM_BANK < ram_banks)
        map_ppu(c, page * 0x400, KIB(1), CHIP_CHR_RAM, bank - FIRST_RAM_BANK, READ_WRITE);
    else
        map_chr(c, page * 0x400, KIB(1), bank);
}

MMC3_WIRING(mixed, .chr = chr_mixed);
const Board board_waixing_mixed = {MMC3_WIRED(mixed), .fields = mmc3_fields};

/* Mapper 249: the T9552 shuffles the address lines in a pattern that $5000 chooses. Each row names the MMC3's line that
 * goes to each of the ROM's pins. The file is in the order of pattern 0. */
static const uint8_t PRG_LINES[4][4] = {{16, 17, 15, 14}, {17, 16, 14, 15}, {14, 15, 16, 17}, {15, 14, 17, 16}};
static const uint8_t CHR_LINES[8][6] = {
    {15, 12, 16, 17, 14, 13}, {14, 15, 13, 12, 17, 16}, {12, 13, 14, 15, 16, 17}, {16, 14, 12, 13, 17, 15},
    {15, 13, 17, 16, 12, 14}, {14, 12, 15, 16, 17, 13}, {13, 16, 14, 15, 12, 17}, {12, 15, 16, 17, 13, 14},
};

static unsigned shuffled(unsigned address, const uint8_t *from, const uint8_t *to, unsigned lines) {
    unsigned result = address;
    for (unsigned pin = 0; pin < lines; pin++) result = with_bits(result, 1, to[pin], address >> from[pin]);
    return result;
}

static void prg_t9552(Console *c) {
    for (unsigned slot = 0; slot < 4; slot++) {
        unsigned address = (mmc3_prg_bank(BOARD_STATE(Mmc3, c), slot) & 0x3F) * KIB(8);
        address = shuffled(address, PRG_LINES[mmc3_outer(c)[0] & 3], PRG_LINES[0], sizeof *PRG_LINES);
        map_prg(c, 0x8000 + slot * 0x2000, KIB(8), address / KIB(8));
    }
}

static void chr_t9552(Console *c, unsigned page) {
    unsigned address = mmc3_chr_bank(BOARD_STATE(Mmc3, c), page) * KIB(1);
    address = shuffled(address, CHR_LINES[mmc3_outer(c)[0] & 7], CHR_LINES[0], sizeof *CHR_LINES);
    map_chr(c, page * 0x400, KIB(1), address / KIB(1));
}

static bool store_t9552(Console *c, uint16_t address, uint8_t value) {
    return (address & 0xF000) == 0x5000 && mmc3_outer_set(c, 0, value);
}

MMC3_WIRING(t9552, .prg = prg_t9552, .chr = chr_t9552, .store = store_t9552);
const Board board_t9552 = {MMC3_WIRED(t9552), .fields = mmc3_outer_fields};
