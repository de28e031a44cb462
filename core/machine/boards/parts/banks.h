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

/* A 16 KiB bank in both halves, as on NROM-128, or if `wide` the 32 KiB that hold it, as on NROM-256. */
static inline void map_prg_nrom(Console *c, int bank, bool wide) {
    map_prg(c, 0x8000, KIB(16), wide ? bank & ~1 : bank);
    map_prg(c, 0xC000, KIB(16), wide ? bank | 1 : bank);
}

/* Leaves part of the CPU's space to the board's hooks, or to the open bus. */
static inline void unmap_cpu(Console *c, uint16_t address, size_t size) {
    map_cpu(c, address, size, CHIP_NONE, 0, READ_ONLY);
}

/* 8 KiB of CHR RAM that a register can write-protect. */
static inline void map_chr_protected(Console *c, bool protect) {
    map_ppu(c, 0x0000, KIB(8), CHIP_CHR, 0, protect ? READ_ONLY : READ_WRITE);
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

/* For boards that choose the page of VRAM for the upper two nametables and for the lower two. */
static inline void map_nametable_rows(Console *c, bool upper, bool lower) {
    map_nametables(c, (upper ? 0x1100 : 0) | (lower ? 0x0011 : 0));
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

/* A bank number that takes the bits in `mask` from `inner`, and the others from `outer`. */
static inline unsigned spliced(unsigned outer, unsigned inner, unsigned mask) {
    return (outer & ~mask) | (inner & mask);
}

/* The lowest `width` bits, in the opposite order. */
static inline unsigned reversed_bits(unsigned value, unsigned width) {
    unsigned result = 0;
    for (unsigned bit = 0; bit < width; bit++) result = result << 1 | (value >> bit & 1);
    return result;
}
