#include "core/env/kernels.h"

#include <string.h>

/* The loops have fixed lengths and no aliases, so that a compiler can use whatever vectors the processor has. */

static void shade(const uint8_t shades[restrict 64], const uint8_t pixels[restrict PICTURE_WIDTH], bool keep_brighter,
                  uint8_t line[restrict PICTURE_WIDTH]) {
    if (!keep_brighter) {
        for (unsigned x = 0; x < PICTURE_WIDTH; x++) line[x] = shades[pixels[x] & PIXEL_INDEX];
        return;
    }
    uint8_t fresh[PICTURE_WIDTH];
    for (unsigned x = 0; x < PICTURE_WIDTH; x++) fresh[x] = shades[pixels[x] & PIXEL_INDEX];
    for (unsigned x = 0; x < PICTURE_WIDTH; x++) line[x] = fresh[x] > line[x] ? fresh[x] : line[x];
}

static void blend_rows(const uint8_t *const lines[], const uint8_t weights[], unsigned count,
                       int16_t sums[restrict PICTURE_WIDTH]) {
    memset(sums, 0, PICTURE_WIDTH * sizeof *sums);
    for (unsigned i = 0; i < count; i++) {
        const uint8_t *restrict line = lines[i];
        int16_t weight = weights[i];
        for (unsigned x = 0; x < PICTURE_WIDTH; x++) sums[x] += weight * (line[x] - 128);
    }
}

static void blend_columns(const ColumnPlan *plan, Band *band, unsigned count) {
    const unsigned tap_groups = plan->tap_groups, shift = plan->shift;
    for (unsigned x = 0; x < plan->groups * COLUMN_GROUP; x++) {
        int32_t totals[BAND_ROWS] = {0};
        for (unsigned group = 0; group < tap_groups; group++) {
            const int16_t *weights = column_weights(plan, x, group);
            for (unsigned row = 0; row < count; row++) {
                const int16_t *taps = band_taps(band, row, plan->first[x] + group * TAP_GROUP);
                totals[row] +=
                    weights[0] * taps[0] + weights[1] * taps[1] + weights[2] * taps[2] + weights[3] * taps[3];
            }
        }
        for (unsigned row = 0; row < count; row++) band->rows[row][x] = (totals[row] + plan->bias) >> shift;
    }
}

static void interleave(const uint8_t *const channels[3], unsigned count, uint8_t *rgb) {
    for (unsigned x = 0; x < count; x++)
        for (unsigned channel = 0; channel < 3; channel++) *rgb++ = channels[channel][x];
}

#if defined(__aarch64__)
#include <arm_neon.h>

static void shade_neon(const uint8_t shades[64], const uint8_t pixels[PICTURE_WIDTH], bool keep_brighter,
                       uint8_t line[PICTURE_WIDTH]) {
    const uint8x16x4_t table = vld1q_u8_x4(shades);
    for (unsigned x = 0; x < PICTURE_WIDTH; x += 16) {
        uint8x16_t value = vqtbl4q_u8(table, vandq_u8(vld1q_u8(pixels + x), vdupq_n_u8(PIXEL_INDEX)));
        vst1q_u8(line + x, keep_brighter ? vmaxq_u8(value, vld1q_u8(line + x)) : value);
    }
}

static void interleave_neon(const uint8_t *const channels[3], unsigned count, uint8_t *rgb) {
    unsigned x = 0;
    for (; x + 16 <= count; x += 16)
        vst3q_u8(rgb + 3 * x,
                 ((uint8x16x3_t){{vld1q_u8(channels[0] + x), vld1q_u8(channels[1] + x), vld1q_u8(channels[2] + x)}}));
    interleave((const uint8_t *[]){channels[0] + x, channels[1] + x, channels[2] + x}, count - x, rgb + 3 * x);
}
#endif

unsigned kernels_available(const Kernels *sets[KERNEL_SETS]) {
    static const Kernels PORTABLE = {"portable", shade, blend_rows, blend_columns, interleave, NULL, NULL};
    sets[0] = &PORTABLE;
#if defined(__aarch64__)
    static const Kernels WITH_NEON = {"neon", shade_neon, blend_rows, blend_columns, interleave_neon, NULL, NULL};
    sets[1] = &WITH_NEON;
    return 2;
#elif defined(__x86_64__)
    return 1 + kernels_x86(sets + 1);
#else
    return 1;
#endif
}

const Kernels *kernels_best(void) {
    const Kernels *sets[KERNEL_SETS];
    return sets[kernels_available(sets) - 1];
}
