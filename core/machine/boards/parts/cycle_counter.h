/* Counters of CPU cycles, advanced by many cycles at once. */
#pragma once

#include "core/machine/boards/board.h"

/* Counts the bits in `mask` down, and tells whether they wrapped from zero. */
static inline bool count_down(uint16_t *count, uint16_t mask, uint32_t cycles) {
    bool wrapped = cycles > (*count & mask);
    *count = (*count & ~mask) | ((*count - cycles) & mask);
    return wrapped;
}

/* Counts down to zero and stays there. Tells whether it has just arrived. */
static inline bool count_to_zero(uint16_t *count, uint32_t cycles) {
    bool arrived = *count && cycles >= *count;
    *count = cycles >= *count ? 0 : *count - cycles;
    return arrived;
}

/* Counts the bits in `mask` up. Where they would overflow they take the latch's instead, which the result tells. */
static inline bool count_up(uint16_t *count, uint16_t mask, uint16_t latch, uint64_t clocks) {
    uint64_t value = (*count & mask) + clocks;
    bool overflowed = value > mask;
    if (overflowed) value = (latch & mask) + (value - mask - 1) % (mask + 1U - (latch & mask));
    *count = (*count & ~mask) | value;
    return overflowed;
}
