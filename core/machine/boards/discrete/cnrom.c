/* CNROM: the latch chooses 8 KiB of CHR. */
#include "core/machine/boards/parts/latch.h"

/* Mapper 3. */
static void map_cnrom(Console *c) {
    map_chr(c, 0x0000, KIB(8), latched(c));
}
LATCH_BOARD(board_cnrom, latch_by_submapper, map_cnrom);

/* Mapper 13, CPROM: 4 KiB of CHR RAM at $1000. */
static void map_cprom(Console *c) {
    map_chr(c, 0x1000, KIB(4), latched(c) & 3);
}
LATCH_BOARD(board_cprom, latch_conflict, map_cprom);

/* Mapper 87: the latch is at $6000, and its two bits are in the other order. */
static void map_j87(Console *c) {
    unmap_prg_ram(c);
    map_chr(c, 0x0000, KIB(8), (latched(c) & 1) << 1 | (latched(c) >> 1 & 1));
}
LATCH_BOARD(board_j87, latch_at_6000, map_j87);

/* Mapper 184, Sunsoft-1: .HHH .LLL at $6000, for two 4 KiB banks. The top bit of H is always set. */
static void map_sunsoft1(Console *c) {
    unmap_prg_ram(c);
    map_chr(c, 0x0000, KIB(4), latched(c) & 7);
    map_chr(c, 0x1000, KIB(4), (latched(c) >> 4 & 3) | 4);
}
LATCH_BOARD(board_sunsoft1, latch_at_6000, map_sunsoft1);
