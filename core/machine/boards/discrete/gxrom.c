/* GxROM and its likes: one latch chooses 32 KiB of PRG ROM and 8 KiB of CHR. */
#include "core/machine/boards/parts/latch.h"

static void map_both(Console *c, int prg, int chr) {
    map_prg(c, 0x8000, KIB(32), prg);
    map_chr(c, 0x0000, KIB(8), chr);
}

/* Mapper 66: PPPP CCCC, of which Nintendo's boards connect two bits each. */
static void map_gxrom(Console *c) {
    map_both(c, latched(c) >> 4, latched(c) & 0x0F);
}
LATCH_BOARD(board_gxrom, latch_conflict, map_gxrom);

/* Mapper 11, Color Dreams: CCCC ..PP. */
static void map_color_dreams(Console *c) {
    map_both(c, latched(c) & 3, latched(c) >> 4);
}
LATCH_BOARD(board_color_dreams, latch_unless_submapper_1, map_color_dreams);

/* Mapper 144, Death Race: a resistor lets the ROM's bit 0 win every bus conflict. */
static bool store_death_race(Console *c, uint16_t address, uint8_t value) {
    return latch_conflict(c, address, value | 1);
}
LATCH_BOARD(board_death_race, store_death_race, map_color_dreams);

/* Mapper 240: PPPP CCCC at $4020-$5FFF. */
static bool store_below_ram(Console *c, uint16_t address, uint8_t value) {
    return address < 0x6000 && latch_set(c, value);
}
LATCH_BOARD(board_gxrom_with_ram, store_below_ram, map_gxrom);

/* Mapper 140, Jaleco's JF-11 and JF-14: ..PP CCCC at $6000. */
static void map_jf11(Console *c) {
    unmap_prg_ram(c);
    map_both(c, latched(c) >> 4 & 3, latched(c) & 0x0F);
}
LATCH_BOARD(board_jf11, latch_at_6000, map_jf11);

/* Mapper 86, Jaleco's JF-13: .CPP ..CC at $6000-$6FFF, and by a flaw in the decoding at $E000-$EFFF. */
static bool store_jf13(Console *c, uint16_t address, uint8_t value) {
    return (address & 0x7000) == 0x6000 && latch_set(c, value);
}

static void map_jf13(Console *c) {
    unmap_prg_ram(c);
    map_both(c, latched(c) >> 4 & 3, (latched(c) >> 4 & 4) | (latched(c) & 3));
}
LATCH_BOARD(board_jf13, store_jf13, map_jf13);

/* Mapper 79, NINA-03 and NINA-06: .... PCCC in every other page from $4100 to $5FFF. */
static bool store_nina03(Console *c, uint16_t address, uint8_t value) {
    return (address & 0xE100) == 0x4100 && latch_set(c, value);
}

static void map_nina03(Console *c) {
    map_both(c, latched(c) >> 3 & 1, latched(c) & 7);
}
LATCH_BOARD(board_nina03, store_nina03, map_nina03);

/* Mapper 148, Sachen's SA-008-A, has that latch at $8000. */
LATCH_BOARD(board_sa008, latch_conflict, map_nina03);

/* Mapper 133, Sachen's SA-72008, narrows it to .... .PCC. */
static void map_sa72008(Console *c) {
    map_both(c, latched(c) >> 2 & 1, latched(c) & 3);
}
LATCH_BOARD(board_sa72008, store_nina03, map_sa72008);

/* Mapper 113, HES's NTD-8, widens that latch to MCPP PCCC. */
static void map_ntd8(Console *c) {
    map_both(c, latched(c) >> 3 & 7, (latched(c) >> 3 & 8) | (latched(c) & 7));
    map_nametables(c, horizontal_if(!(latched(c) & 0x80)));
}
LATCH_BOARD(board_ntd8, store_nina03, map_ntd8);
