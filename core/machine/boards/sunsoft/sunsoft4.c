/* Mapper 68, the Sunsoft-4, which can show CHR ROM as nametables.
 *
 * Submapper 1 has a slot for a second cartridge, whose ROM follows the first 128 KiB in the file. A licensing chip
 * lets it be read for a while after each write to $6000-$7FFF. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint64_t licensed_until; /* the cycle */
    uint8_t chr[4], nametables[2], control, prg;
} Sunsoft4;

static const Field fields[] = {
    FIELD("licensed_until", Sunsoft4, licensed_until, ANY),
    FIELD_ARRAY("chr", Sunsoft4, chr, ANY),
    FIELD_ARRAY("nametables", Sunsoft4, nametables, ANY),
    FIELD("control", Sunsoft4, control, ANY),
    FIELD("prg", Sunsoft4, prg, ANY),
    {0},
};

enum { ROM_NAMETABLES = 0x10, RAM_ENABLE = 0x10, INTERNAL_ROM = 0x08 };
enum { SUBMAPPER_DUAL = 1, INTERNAL_SIZE = 128 * 1024, LICENCE_CYCLES = 107520 };

static void map(Console *c) {
    const Sunsoft4 *s = BOARD_STATE(Sunsoft4, c);
    map_prg_ram(c, s->prg & RAM_ENABLE, READ_WRITE);
    if (board_header(c)->submapper == SUBMAPPER_DUAL) {
        map_cpu(c, 0x8000, KIB(16), s->prg & INTERNAL_ROM ? CHIP_PRG_ROM : CHIP_NONE, s->prg & 7, READ_ONLY);
        map_prg(c, 0xC000, KIB(16), 7);
    } else {
        map_prg(c, 0x8000, KIB(16), s->prg & 15);
    }
    bool rom = s->control & ROM_NAMETABLES;
    for (unsigned i = 0; i < 4; i++) {
        map_chr(c, i * 0x800, KIB(2), s->chr[i]);
        unsigned page = mirrored_page(mirroring_code(s->control), i) & 1;
        map_ppu(c, 0x2000 + i * 0x400, KIB(1), rom ? CHIP_CHR : CHIP_VRAM, rom ? s->nametables[page] | 0x80U : page,
                READ_WRITE);
    }
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Sunsoft4 *s = BOARD_STATE(Sunsoft4, c);
    unsigned index = address >> 12;
    if (index < 0x8) {
        if (index >= 0x6 && !(s->prg & RAM_ENABLE)) s->licensed_until = board_cycle(c) + LICENCE_CYCLES;
        return;
    }
    if (index < 0xC)
        s->chr[index & 3] = value;
    else if (index < 0xE)
        s->nametables[index & 1] = value;
    else if (index == 0xE)
        s->control = value;
    else
        s->prg = value;
    map(c);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const Sunsoft4 *s = BOARD_STATE(const Sunsoft4, c);
    size_t size = board_header(c)->prg_rom;
    if (address < 0x8000 || size <= INTERNAL_SIZE || board_cycle(c) >= s->licensed_until) return bus;
    return *board_prg_at(c, INTERNAL_SIZE + ((s->prg & 7) * KIB(16) + (address & 0x3FFF)) % (size - INTERNAL_SIZE));
}

const Board board_sunsoft4 = {.fields = fields, .map = map, .write = write, .peek = peek};
