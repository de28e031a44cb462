/* Mapper 218, Magic Floor's board. It has no CHR: the console's 2 KiB of VRAM fill the PPU's whole address space, and
 * the header's two nametable bits say which address line chooses between their halves. */
#include "core/machine/boards/board.h"

static void map(Console *c) {
    const RomHeader *header = board_header(c);
    unsigned line = header->alternative_nametables ? 12 + header->vertical : 11 - header->vertical;
    for (unsigned address = 0; address < 0x4000; address += 0x400)
        map_ppu(c, address, KIB(1), CHIP_VRAM, address >> line & 1, READ_WRITE);
}

const Board board_magic_floor = {.fields = (const Field[]){{0}}, .map = map};
