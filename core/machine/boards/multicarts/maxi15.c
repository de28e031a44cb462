/* Mapper 234, the Maxi 15 multicart. Its registers lie among the last bytes of ROM, and latch what is read there as
 * well as what is written. The last 4 KiB are left unmapped so that the hooks see those reads. */
#include "core/machine/boards/board.h"

typedef struct {
    uint8_t outer, inner;
} Maxi15;

static const Field fields[] = {FIELD("outer", Maxi15, outer, ANY), FIELD("inner", Maxi15, inner, ANY), {0}};

enum { SECOND_ROMS_OFF = 0x10, SECOND_ROMS = 0x20, NINA_MODE = 0x40, HORIZONTAL = 0x80, LOCKING_BITS = 0x3F };

static unsigned block(const Maxi15 *m) {
    return (m->outer & SECOND_ROMS ? 16 : 0) | (m->outer & 15);
}

static unsigned prg_bank(const Maxi15 *m) {
    return m->outer & NINA_MODE ? (block(m) & ~1) | (m->inner & 1) : block(m);
}

static bool roms_off(const Maxi15 *m) {
    return (m->outer & SECOND_ROMS) && (m->outer & SECOND_ROMS_OFF);
}

static void map(Console *c) {
    const Maxi15 *m = BOARD_STATE(Maxi15, c);
    for (unsigned page = 0; page < 8; page++) {
        Chip chip = page == 7 || roms_off(m) ? CHIP_NONE : CHIP_PRG_ROM;
        map_cpu(c, 0x8000 + page * 0x1000, KIB(4), chip, prg_bank(m) * 8 + page, READ_ONLY);
    }
    unsigned chr =
        m->outer & NINA_MODE ? (block(m) & ~1) * 4 + (m->inner >> 4 & 7) : block(m) * 4 + (m->inner >> 4 & 3);
    map_ppu(c, 0x0000, KIB(8), roms_off(m) ? CHIP_NONE : CHIP_CHR, chr, READ_WRITE);
    map_nametables(c, horizontal_if(m->outer & HORIZONTAL));
}

static void reset(Console *c) {
    *BOARD_STATE(Maxi15, c) = (Maxi15){0};
}

static void latch(Console *c, uint16_t address, uint8_t value) {
    Maxi15 *m = BOARD_STATE(Maxi15, c);
    if (address >= 0xFF80 && address <= 0xFF9F && !(m->outer & LOCKING_BITS)) m->outer = value, map(c);
    if (address >= 0xFFE8 && address <= 0xFFF7) m->inner = value, map(c);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const Maxi15 *m = BOARD_STATE(const Maxi15, c);
    return address < 0x8000 || roms_off(m) ? bus : *board_prg_at(c, prg_bank(m) * KIB(32) + (address & 0x7FFF));
}

static uint8_t read(Console *c, uint16_t address, uint8_t bus) {
    uint8_t value = peek(c, address, bus);
    latch(c, address, value);
    return value;
}

static void write(Console *c, uint16_t address, uint8_t value) {
    latch(c, address, value & peek(c, address, 0xFF));
}

const Board board_maxi15 = {.fields = fields, .reset = reset, .map = map, .write = write, .peek = peek, .read = read};
