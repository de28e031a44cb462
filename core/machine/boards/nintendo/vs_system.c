/* Mapper 99, the Vs. System's own ROM sockets. Bit 2 of $4016 chooses the CHR ROM, and with more than 32 KiB of PRG ROM
 * (Vs. Gumshoe) the bank at $8000. An empty socket gives open bus, and not a mirror. */
#include "core/machine/boards/parts/latch.h"

static void map(Console *c) {
    const RomHeader *header = board_header(c);
    bool second = latched(c) & 4;
    int roms = (header->prg_rom + KIB(8) - 1) / KIB(8);
    for (int socket = 0; socket < 4; socket++) {
        int bank = roms < 4 ? socket - (4 - roms) : socket; /* a short set still ends with the vectors */
        if (socket == 0 && second && roms > 4) bank = 4;
        map_cpu(c, 0x8000 + socket * 0x2000, KIB(8), bank < 0 ? CHIP_NONE : CHIP_PRG_ROM, bank, READ_ONLY);
    }
    bool empty = second && header->chr_rom && header->chr_rom <= KIB(8);
    map_ppu(c, 0x0000, KIB(8), empty ? CHIP_NONE : CHIP_CHR, second, READ_WRITE);
    map_nametables(c, MIRROR_FOUR_SCREEN);
}

static void snoop(Console *c, uint16_t address, uint8_t value) {
    if (address == 0x4016 && latch_set(c, value & 4)) map(c);
}

const Board board_vs_system = {.fields = latch_fields, .map = map, .snoop = snoop};
