/* The MMC2's way to switch CHR in mid-line: fetching tile $FD or $FE sets a latch for that pattern table. */
#pragma once

#include "core/machine/boards/board.h"

/* The one tile that would change that latch. */
static inline uint8_t tile_latch_trigger(bool latch) {
    return latch ? 0xFD : 0xFE;
}

/* `latches` are true after $FE. Tells whether one changed. Only the upper bit plane's addresses count. */
static inline bool tile_latch_watch(bool latches[2], uint16_t address) {
    unsigned tile = address & 0x2FF8;
    if (tile != 0x0FD8 && tile != 0x0FE8) return false;
    bool *latch = &latches[address >> 12 & 1], before = *latch;
    *latch = tile == 0x0FE8;
    return *latch != before;
}
