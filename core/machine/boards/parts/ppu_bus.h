/* For boards that follow the PPU's address lines without a filter, whether or not it is fetching. */
#pragma once

#include "core/machine/boards/board.h"

/* For `map`. Lines are much slower while this is on. */
static inline void watch_ppu_bus(Console *c, bool watching) {
    board_watch_fetches(c, watching);
    board_watch_address(c, watching);
}

/* Notes a line's level, and tells whether it has just risen. */
static inline bool line_rises(bool *level, bool now) {
    bool rose = now && !*level;
    *level = now;
    return rose;
}

/* A line's level at present, for a board that is about to start watching it. */
static inline bool ppu_line_now(Console *c, uint16_t line) {
    board_sync_ppu(c);
    return board_ppu_address(c) & line;
}
