/* Layouts that many boards share, and PRG RAM for those whose windows are too small to map. */
#pragma once

#include "core/machine/boards/board.h"

/* Three 8 KiB banks, and the last one fixed at $E000. */
static inline void map_prg_pages(Console *c, int at_8000, int at_a000, int at_c000) {
    map_prg(c, 0x8000, KIB(8), at_8000);
    map_prg(c, 0xA000, KIB(8), at_a000);
    map_prg(c, 0xC000, KIB(8), at_c000);
    map_prg(c, 0xE000, KIB(8), -1);
}

/* Two 8 KiB banks, of which the first can trade places with the fixed one at $C000. */
static inline void map_prg_swappable(Console *c, const uint8_t banks[2], bool swapped) {
    map_prg_pages(c, swapped ? -2 : banks[0], banks[1], swapped ? banks[0] : -2);
}

static inline void map_chr_pages(Console *c, const uint8_t banks[8]) {
    for (unsigned page = 0; page < 8; page++) map_chr(c, page * 0x400, KIB(1), banks[page]);
}

/* Two 2 KiB banks, counted in KiB, at `table` and four 1 KiB banks in the other pattern table. */
static inline void map_chr_mixed(Console *c, const uint8_t banks[6], uint16_t table) {
    for (unsigned i = 0; i < 2; i++) map_chr(c, i * 0x800 ^ table, KIB(2), banks[i] >> 1);
    for (unsigned i = 2; i < 6; i++) map_chr(c, (i + 2) * 0x400 ^ table, KIB(1), banks[i]);
}

/* The page of CHIP_VRAM that a Mirroring gives to nametable 0-3. */
static inline unsigned mirrored_page(Mirroring mirroring, unsigned nametable) {
    return mirroring >> (12 - 4 * nametable) & 3;
}

static inline Mirroring soldered_mirroring(const Console *c) {
    return horizontal_if(!board_header(c)->vertical);
}

/* Switches $6000-$7FFF. While it is off, accesses there reach the board's hooks. */
static inline void map_prg_ram(Console *c, bool enabled, Access access) {
    map_cpu(c, 0x6000, KIB(8), enabled ? CHIP_PRG_RAM : CHIP_NONE, 0, access);
}

static inline void unmap_prg_ram(Console *c) {
    map_prg_ram(c, false, READ_ONLY);
}

static inline uint8_t prg_ram_load(const Console *c, size_t offset, uint8_t bus) {
    Span ram = board_chip(c, CHIP_PRG_RAM);
    return ram.size ? ram.data[offset % ram.size] : bus;
}

static inline void prg_ram_store(Console *c, size_t offset, uint8_t value) {
    size_t size = board_chip(c, CHIP_PRG_RAM).size;
    if (size) board_ram(c, CHIP_PRG_RAM)[offset % size] = value;
}

/* A register that is written in pieces: `value` replaces the bits that `mask << shift` covers. */
static inline unsigned with_bits(unsigned old, unsigned mask, unsigned shift, unsigned value) {
    return (old & ~(mask << shift)) | (value & mask) << shift;
}
