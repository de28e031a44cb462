/* The 2A03's two groups of DACs, each a resistor network whose output flattens as its channels get louder.
 *
 * These are blargg's formulas (NESdev wiki, "APU Mixer") in integers. With every channel at its loudest the two
 * outputs add up to MIXER_FULL_SCALE.
 */
#pragma once

#include <stdint.h>

enum { MIXER_FULL_SCALE = 32767 };

/* 95.88 / (8128 / sum + 100), for the sum of the two pulse channels' levels. */
static inline int32_t mix_pulses(uint32_t sum) {
    const uint32_t gain = MIXER_FULL_SCALE * 9588 / 100;
    return gain * sum / (8128 + 100 * sum);
}

/* 159.79 / (1 / (triangle / 8227 + noise / 12241 + dmc / 22638) + 100). The triangle's level comes in halves. */
static inline int32_t mix_others(uint32_t triangle_halves, uint32_t noise, uint32_t dmc) {
    const uint32_t one = 1 << 24, limit = MIXER_FULL_SCALE * 15979 / 10000;
    uint32_t load = triangle_halves * (50 * one / 8227) + noise * (100 * one / 12241) + dmc * (100 * one / 22638);
    return limit - (limit << 16) / ((one + load) >> 8);
}
