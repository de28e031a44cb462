/* Seeded random numbers. */
#pragma once

#include <stdint.h>

/* SplitMix64, by Steele, Lea and Flood. Saved states hold its state, so it never changes. */
static inline uint64_t random_next(uint64_t *state) {
    uint64_t z = *state += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}
