/* The Sunsoft-2 is one latch, CPPP MCCC, on two boards that wire it differently. */
#include "core/machine/boards/parts/latch.h"

static void map_banks(Console *c) {
    map_prg(c, 0x8000, KIB(16), latched(c) >> 4 & 7);
    map_chr(c, 0x0000, KIB(8), (latched(c) >> 4 & 8) | (latched(c) & 7));
}

/* Mapper 89: M chooses the one nametable. */
static void map_single(Console *c) {
    map_banks(c);
    map_nametables(c, single_screen(latched(c) & 8));
}
LATCH_BOARD(board_sunsoft2_single, latch_conflict, map_single);

/* Mapper 93 has CHR RAM, which the lowest CHR line enables. */
enum { CHR_RAM_ENABLE = 1 };

static void map(Console *c) {
    map_banks(c);
    if (!board_header(c)->chr_rom && !(latched(c) & CHR_RAM_ENABLE))
        map_ppu(c, 0x0000, KIB(8), CHIP_NONE, 0, READ_ONLY);
}

static void power(Console *c) {
    latch_set(c, CHR_RAM_ENABLE);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (latch_conflict(c, address, value)) map(c);
}

const Board board_sunsoft2 = {.fields = latch_fields, .power = power, .map = map, .write = write};
