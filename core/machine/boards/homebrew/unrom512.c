/* Mapper 30, UNROM 512: MCCP PPPP. With the battery bit the latch is at $C000 only, and writes below it go to the
 * flash chip. Without it the board has bus conflicts, unless the header has submapper 1. */
#include "core/machine/boards/parts/flash.h"

typedef struct {
    uint8_t latch;
    Flash flash;
} Unrom512;

static const Field fields[] = {FIELD("latch", Unrom512, latch, ANY), FLASH_FIELDS(Unrom512), {0}};

static void map_program(Console *c, const Unrom512 *u) {
    Chip prg = u->flash.identifying ? CHIP_NONE : CHIP_PRG_ROM;
    map_cpu(c, 0x8000, KIB(16), prg, u->latch & 31, READ_ONLY);
    map_cpu(c, 0xC000, KIB(16), prg, -1, READ_ONLY);
}

static void map(Console *c) {
    const Unrom512 *u = BOARD_STATE(Unrom512, c);
    const RomHeader *header = board_header(c);
    map_program(c, u);
    map_chr(c, 0x0000, KIB(8), u->latch >> 5 & 3);
    if (!header->alternative_nametables) return;
    if (!header->vertical)
        map_nametables(c, single_screen(u->latch & 0x80));
    else if (board_chip(c, CHIP_CHR_RAM).size >= KIB(32))
        map_ppu(c, 0x2000, KIB(8), CHIP_CHR_RAM, 3, READ_WRITE); /* four screens, and spare RAM at $3000 */
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    Unrom512 *u = BOARD_STATE(Unrom512, c);
    const RomHeader *header = board_header(c);
    uint8_t before = u->latch;
    if (!header->battery)
        u->latch = header->submapper == 1 ? value : value & board_conflict(c, address);
    else if (address >= 0xC000)
        u->latch = value;
    else
        flash_write(c, &u->flash, (u->latch & 31) * KIB(16) + (address & 0x3FFF), value);
    if ((before ^ u->latch) & 0xE0)
        map(c);
    else
        map_program(c, u);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    return address >= 0x8000 ? flash_id(c, address) : bus;
}

const Board board_unrom512 = {
    .fields = fields, .flash = true, .saves = SAVES_FLASH_IF_BATTERY, .map = map, .write = write, .peek = peek};
