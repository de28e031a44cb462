/* Mapper 188, Bandai's Karaoke Studio: .LMR BBBB. The first 128 KiB of PRG ROM are its own, and any more are the song
 * cartridge. The microphone is silent, and its two buttons are never pressed. */
#include "core/machine/boards/parts/latch.h"

enum { OWN_BANKS = 8, OWN_ROM = 0x10, HORIZONTAL = 0x20, MICROPHONE_LINES = 0x07, BUTTONS_RELEASED = 0x03 };

static void map(Console *c) {
    unmap_prg_ram(c);
    if (latched(c) & OWN_ROM)
        map_prg(c, 0x8000, KIB(16), latched(c) % OWN_BANKS);
    else if (board_header(c)->prg_rom > OWN_BANKS * KIB(16))
        map_prg(c, 0x8000, KIB(16), OWN_BANKS + latched(c) % OWN_BANKS);
    else
        unmap_cpu(c, 0x8000, KIB(16));
    map_prg(c, 0xC000, KIB(16), OWN_BANKS - 1);
    map_nametables(c, horizontal_if(latched(c) & HORIZONTAL));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (latch_conflict(c, address, value)) map(c);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    (void)c;
    return (address & 0xE000) == 0x6000 ? spliced(bus, BUTTONS_RELEASED, MICROPHONE_LINES) : bus;
}

const Board board_karaoke = {.fields = latch_fields, .map = map, .write = write, .peek = peek};
