/* The MMC3's scanline counter, which other chips copied. It counts rises of PPU A12. */
#pragma once

#include "core/machine/boards/board.h"

typedef struct {
    uint8_t latch, count;
    bool reload, enabled;
} LineCounter;

/* For a struct that has one as its member `irq`. */
#define LINE_COUNTER_FIELDS(type)                                                       \
    FIELD("irq.latch", type, irq.latch, ANY), FIELD("irq.count", type, irq.count, ANY), \
        FIELD("irq.reload", type, irq.reload, 1), FIELD("irq.enabled", type, irq.enabled, 1)

typedef enum { LINE_LATCH, LINE_RELOAD, LINE_DISABLE, LINE_ENABLE } LineRegister;

static inline void line_counter_write(Console *c, LineCounter *counter, LineRegister which, uint8_t value) {
    board_sync_background(c);
    switch (which) {
    case LINE_LATCH: counter->latch = value; break;
    case LINE_RELOAD: counter->count = 0, counter->reload = true; break;
    case LINE_DISABLE: counter->enabled = false, board_set_irq(c, false); break;
    case LINE_ENABLE: counter->enabled = true; break;
    }
}

/* Whether this clock calls for an IRQ. */
static inline bool line_counter_clock(LineCounter *counter) {
    counter->count = counter->reload || !counter->count ? counter->latch : counter->count - 1;
    counter->reload = false;
    return !counter->count && counter->enabled;
}

/* One or more clocks, none of which calls for an IRQ. */
static inline void line_counter_skip(LineCounter *counter, unsigned clocks) {
    unsigned count = counter->reload ? 0 : counter->count;
    counter->count = clocks <= count ? count - clocks : counter->latch - (clocks - count - 1) % (counter->latch + 1U);
    counter->reload = false;
}

static inline uint64_t line_counter_clocks_to_irq(const LineCounter *counter) {
    if (!counter->enabled) return NEVER;
    return counter->reload || !counter->count ? counter->latch + 1U : counter->count;
}
