/* UxROM and CNROM in one: a latch chooses 16 KiB of PRG ROM at $8000 and 8 KiB of CHR. */
#include "core/machine/boards/parts/latch.h"

static void map_both(Console *c, int prg, int chr) {
    map_prg(c, 0x8000, KIB(16), prg);
    map_chr(c, 0x0000, KIB(8), chr);
}

/* Mapper 70: PPPP CCCC. */
static void map_bandai_74161(Console *c) {
    map_both(c, latched(c) >> 4, latched(c) & 0x0F);
}
LATCH_BOARD(board_bandai_74161, latch_conflict, map_bandai_74161);

/* Mapper 152: MPPP CCCC, where M chooses the one nametable. */
static void map_bandai_74161_single(Console *c) {
    map_both(c, latched(c) >> 4 & 7, latched(c) & 0x0F);
    map_nametables(c, single_screen(latched(c) & 0x80));
}
LATCH_BOARD(board_bandai_74161_single, latch_conflict, map_bandai_74161_single);

/* Mapper 78: CCCC MPPP, on two boards that wire M differently. */
static void map_jf16(Console *c) {
    map_both(c, latched(c) & 7, latched(c) >> 4);
    map_nametables(c, single_screen(latched(c) & 8));
}
LATCH_BOARD(board_jf16, latch_conflict, map_jf16);

static void map_holy_diver(Console *c) {
    map_both(c, latched(c) & 7, latched(c) >> 4);
    map_nametables(c, horizontal_if(!(latched(c) & 8)));
}
LATCH_BOARD(board_holy_diver, latch_conflict, map_holy_diver);

/* Mapper 81, NTDEC's N715021, latches PPCC from the address lines. */
static bool store_n715021(Console *c, uint16_t address, uint8_t value) {
    (void)value;
    return latch_plain(c, address, address & 0x0F);
}

static void map_n715021(Console *c) {
    map_both(c, latched(c) >> 2, latched(c) & 3);
}
LATCH_BOARD(board_n715021, store_n715021, map_n715021);
