/* Mapper 206, the Namco 108 and its copies (DxROM, MIMIC-1): the MMC3's bank registers and nothing else.
 *
 * Mapper 88 doubles the CHR by giving each pattern table its own 64 KiB. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t select, banks[8];
} Namco108;

static const Field fields[] = {FIELD("select", Namco108, select, 7), FIELD_ARRAY("banks", Namco108, banks, 63), {0}};

enum { SUBMAPPER_FIXED_PRG = 1 };

static void map(Console *c) {
    const Namco108 *n = BOARD_STATE(Namco108, c);
    const RomHeader *header = board_header(c);
    if (header->submapper != SUBMAPPER_FIXED_PRG) map_prg_pages(c, n->banks[6] & 15, n->banks[7] & 15, -2);
    uint8_t chr[6];
    for (unsigned i = 0; i < 6; i++) chr[i] = n->banks[i] | (header->mapper == 88 && i >= 2 ? 0x40 : 0);
    map_chr_mixed(c, chr, 0x0000);
}

static void power(Console *c) {
    *BOARD_STATE(Namco108, c) = (Namco108){.banks = {0, 2, 4, 5, 6, 7, 0, 1}};
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Namco108 *n = BOARD_STATE(Namco108, c);
    if ((address & 0xE001) == 0x8000) n->select = value & 7;
    if ((address & 0xE001) != 0x8001 || n->banks[n->select] == (value & 63)) return;
    n->banks[n->select] = value & 63;
    map(c);
}

const Board board_namco108 = {.fields = fields, .power = power, .map = map, .write = write};
