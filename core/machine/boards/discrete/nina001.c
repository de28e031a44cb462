/* Mapper 34 as NINA-001: three registers that lie on top of the last bytes of PRG RAM. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t prg, chr[2];
} Nina001;

static const Field fields[] = {FIELD("prg", Nina001, prg, ANY), FIELD_ARRAY("chr", Nina001, chr, ANY), {0}};

static void map(Console *c) {
    const Nina001 *b = BOARD_STATE(Nina001, c);
    map_cpu(c, 0x7800, KIB(2), CHIP_PRG_RAM, 3, READ_ONLY); /* so that `write` sees them */
    map_prg(c, 0x8000, KIB(32), b->prg);
    map_chr(c, 0x0000, KIB(4), b->chr[0]);
    map_chr(c, 0x1000, KIB(4), b->chr[1]);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x7800 || address >= 0x8000) return;
    Nina001 *b = BOARD_STATE(Nina001, c);
    prg_ram_store(c, address - 0x6000, value);
    if (address < 0x7FFD) return;
    *(address == 0x7FFD ? &b->prg : &b->chr[address & 1]) = value;
    map(c);
}

const Board board_nina001 = {.fields = fields, .map = map, .write = write};
