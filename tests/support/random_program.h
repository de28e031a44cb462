/* Seeded random programs that never crash and never end, and that hit the registers at random cycles.
 *
 * They switch rendering on and off, write the PPU in mid-line, start both DMAs, wait in the ways that games do, run
 * every opcode that does not jam, and write the board's registers. Every 4 KiB of PRG ROM holds the same code, so no
 * bank switch can lose it. What they read is stirred into RAM, so a wrong value lasts. */
#pragma once

#include "core/base/bytes.h"

typedef struct {
    unsigned mapper, submapper;
    bool chr_ram;
    bool in_ram; /* the program copies itself to $7000, and changes itself there; for a board without registers */
} RandomBoard;

/* For so many frames a program only fills VRAM. */
enum { RANDOM_PROGRAM_START_FRAMES = 13 };

/* A NES 2.0 file with 128 KiB of PRG ROM, and 32 KiB of CHR ROM or 8 KiB of CHR RAM. */
Bytes random_program(uint64_t seed, RandomBoard board);

/* The next number of a seeded sequence, below `limit`. */
uint32_t random_below(uint64_t *state, uint32_t limit);
