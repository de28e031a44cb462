/* Mapper 111, GTROM: ..NC PPPP at $5000 and $7000, and a flash chip at $8000.
 *
 * A 32 KiB RAM holds two banks of patterns and two of nametables. Where the header counts only the patterns, the
 * nametables are CHIP_EXTRA. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/flash.h"

typedef struct {
    uint8_t latch;
    Flash flash;
} Gtrom;

static const Field fields[] = {FIELD("latch", Gtrom, latch, ANY), FLASH_FIELDS(Gtrom), {0}};

static void map_program(Console *c, const Gtrom *g) {
    map_cpu(c, 0x8000, KIB(32), g->flash.identifying ? CHIP_NONE : CHIP_PRG_ROM, g->latch & 15, READ_ONLY);
}

static void map(Console *c) {
    const Gtrom *g = BOARD_STATE(Gtrom, c);
    unmap_prg_ram(c);
    map_program(c, g);
    map_chr(c, 0x0000, KIB(8), g->latch >> 4 & 1);
    Chip nametables = board_chip(c, CHIP_EXTRA).size ? CHIP_EXTRA : CHIP_CHR_RAM;
    map_ppu(c, 0x2000, KIB(8), nametables, 2 + (g->latch >> 5 & 1), READ_WRITE);
}

static bool is_latch(uint16_t address) {
    return (address & 0xD000) == 0x5000;
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Gtrom *g = BOARD_STATE(Gtrom, c);
    uint8_t before = g->latch;
    if (is_latch(address)) g->latch = value;
    if (address >= 0x8000) flash_write(c, &g->flash, (g->latch & 15) * KIB(32) + (address & 0x7FFF), value);
    if ((before ^ g->latch) & 0x30)
        map(c);
    else
        map_program(c, g);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    return address >= 0x8000 ? flash_id(c, address) : bus;
}

/* The latch does not see R/W, so a read gives it the open bus. */
static uint8_t read(Console *c, uint16_t address, uint8_t bus) {
    if (is_latch(address)) write(c, address, bus);
    return peek(c, address, bus);
}

const Board board_gtrom = {
    .fields = fields, .flash = true, .saves = SAVES_FLASH, .map = map, .write = write, .peek = peek, .read = read};

const Board board_gtrom_extra_nametables = {
    .fields = fields,
    .extra_ram = KIB(16),
    .flash = true,
    .saves = SAVES_FLASH,
    .map = map,
    .write = write,
    .peek = peek,
    .read = read,
};
