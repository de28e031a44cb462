/* Mapper 80, Taito's X1-005. The 128 bytes of RAM inside it are the cartridge's PRG RAM.
 *
 * On mapper 207 the top bits of the two 2 KiB CHR banks choose the nametables. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t chr[6], prg[3];
    bool vertical, ram_enabled;
} X1005;

static const Field fields[] = {
    FIELD_ARRAY("chr", X1005, chr, ANY),
    FIELD_ARRAY("prg", X1005, prg, ANY),
    FIELD("vertical", X1005, vertical, 1),
    FIELD("ram_enabled", X1005, ram_enabled, 1),
    {0},
};

enum { RAM_KEY = 0xA3 };

static void map(Console *c) {
    const X1005 *x = BOARD_STATE(X1005, c);
    unmap_prg_ram(c);
    map_prg_pages(c, x->prg[0], x->prg[1], x->prg[2]);
    map_chr_mixed(c, x->chr, 0x0000);
    if (board_header(c)->mapper == 207)
        map_nametable_rows(c, x->chr[0] & 0x80, x->chr[1] & 0x80);
    else
        map_nametables(c, horizontal_if(!x->vertical));
}

static bool is_ram(const Console *c, uint16_t address) {
    return address >> 8 == 0x7F && BOARD_STATE(const X1005, c)->ram_enabled;
}

/* The chip does not see A7. */
static void write(Console *c, uint16_t address, uint8_t value) {
    if (is_ram(c, address)) prg_ram_store(c, address & 0x7F, value);
    if ((address & 0xFF70) != 0x7E70) return;
    X1005 *x = BOARD_STATE(X1005, c);
    unsigned index = address & 15;
    if (index < 6)
        x->chr[index] = value;
    else if (index < 8)
        x->vertical = value & 1;
    else if (index < 10)
        x->ram_enabled = value == RAM_KEY;
    else
        x->prg[(index - 10) / 2] = value;
    map(c);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    return is_ram(c, address) ? prg_ram_load(c, address & 0x7F, bus) : bus;
}

const Board board_x1_005 = {.fields = fields, .map = map, .write = write, .peek = peek};
