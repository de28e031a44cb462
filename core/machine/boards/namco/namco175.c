/* Mapper 210: the Namco 175 (submapper 1), with PRG RAM, and the Namco 340 (submapper 2), with a mirroring register.
 *
 * Without a submapper the chip is a 175 until the program sets one of the 340's mirroring bits. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t chr[8], prg[3];
    bool ram_enabled, is_340;
} Namco175;

static const Field fields[] = {
    FIELD_ARRAY("chr", Namco175, chr, ANY),
    FIELD_ARRAY("prg", Namco175, prg, ANY),
    FIELD("ram_enabled", Namco175, ram_enabled, 1),
    FIELD("is_340", Namco175, is_340, 1),
    {0},
};

enum { SUBMAPPER_175 = 1, SUBMAPPER_340 = 2 };

static void map(Console *c) {
    static const Mirroring MIRRORING[] = {MIRROR_SINGLE_LOW, MIRROR_VERTICAL, MIRROR_SINGLE_HIGH, MIRROR_HORIZONTAL};
    const Namco175 *n = BOARD_STATE(Namco175, c);
    map_prg_ram(c, n->ram_enabled && !n->is_340, READ_WRITE);
    map_prg_pages(c, n->prg[0] & 63, n->prg[1] & 63, n->prg[2] & 63);
    map_chr_pages(c, n->chr);
    if (n->is_340) map_nametables(c, MIRRORING[n->prg[0] >> 6]);
}

static void power(Console *c) {
    BOARD_STATE(Namco175, c)->is_340 = board_header(c)->submapper == SUBMAPPER_340;
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    Namco175 *n = BOARD_STATE(Namco175, c);
    unsigned index = address >> 11 & 15;
    if (index < 8) n->chr[index] = value;
    if (index == 8) n->ram_enabled = value & 1;
    if (index >= 12 && index < 15) n->prg[index - 12] = value;
    if (n->prg[0] >> 6 && board_header(c)->submapper != SUBMAPPER_175) n->is_340 = true;
    map(c);
}

const Board board_namco175 = {.fields = fields, .power = power, .map = map, .write = write};
