/* Mapper 15, the K-1029 of the 100-in-1 multicarts. The address gives the mode, and the data is pMPP PPPP. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t mode, latch;
} K1029;

static const Field fields[] = {FIELD("mode", K1029, mode, 3), FIELD("latch", K1029, latch, ANY), {0}};

enum { NROM_256, UNROM, NROM_64, NROM_128 };

static int prg_bank(const K1029 *k, int slot) {
    int bank = k->latch & 0x3F;
    if (k->mode == NROM_64) return bank * 2 + (k->latch >> 7);
    if (k->mode == NROM_256) bank = (bank & ~1) | slot >> 1;
    if (k->mode == UNROM && slot >= 2) bank |= 7;
    return bank * 2 + (slot & 1);
}

/* The real board has no PRG RAM. Games hacked to this mapper expect some, and CHR RAM that is never protected. */
static void map(Console *c) {
    const K1029 *k = BOARD_STATE(K1029, c);
    for (int slot = 0; slot < 4; slot++) map_prg(c, 0x8000 + slot * 0x2000, KIB(8), prg_bank(k, slot));
    bool protect = (k->mode == NROM_256 || k->mode == NROM_128) && !board_chip(c, CHIP_PRG_RAM).size;
    map_chr_protected(c, protect);
    map_nametables(c, horizontal_if(k->latch & 0x40));
}

static void reset(Console *c) {
    *BOARD_STATE(K1029, c) = (K1029){0};
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    *BOARD_STATE(K1029, c) = (K1029){.mode = address & 3, .latch = value};
    map(c);
}

const Board board_k1029 = {.fields = fields, .reset = reset, .map = map, .write = write};
