/* The inner loops of an observation. Each set gives the bytes that the portable one gives. */
#pragma once

#include "core/env/resize.h"

enum { KERNEL_SETS = 3, KERNEL_OVERRUN = 32, BAND_ROWS = 12 };

/* Output rows of one channel on their way. Columns are blended for several rows at once, which keeps their weights in
 * registers. Spare taps weigh nothing, but read up to a line's width past a row. */
typedef struct {
    _Alignas(64) int16_t sums[BAND_ROWS + 1][PICTURE_WIDTH];
    uint8_t rows[BAND_ROWS][RESIZE_MAX + KERNEL_OVERRUN];
} Band;

static inline const int16_t *band_taps(const Band *band, unsigned row, unsigned x) {
    return (const int16_t *)(const void *)band + row * PICTURE_WIDTH + x;
}

typedef struct {
    const char *name;

    /* Looks up each pixel's low six bits. With `keep_brighter`, what `line` holds stays where it is the greater. */
    void (*shade)(const uint8_t shades[64], const uint8_t pixels[PICTURE_WIDTH], bool keep_brighter,
                  uint8_t line[PICTURE_WIDTH]);

    /* sums[x] is the sum of weights[i] * (lines[i][x] - 128), which fits 16 signed bits. `count` is even. */
    void (*blend_rows)(const uint8_t *const lines[], const uint8_t weights[], unsigned count,
                       int16_t sums[PICTURE_WIDTH]);

    /* From the band's first `count` sums to its rows. It may write past a row's width. */
    void (*blend_columns)(const ColumnPlan *plan, Band *band, unsigned count);

    /* Writes exactly 3 * count bytes, and may read KERNEL_OVERRUN bytes past each channel. */
    void (*interleave)(const uint8_t *const channels[3], unsigned count, uint8_t *rgb);

    /* Both `shade` and `blend_rows`, straight from lines of pixels. NULL where that would be no quicker. */
    void (*blend_pixels)(const uint8_t shades[64], const uint8_t *const lines[], const uint8_t weights[],
                         unsigned count, int16_t sums[PICTURE_WIDTH]);
} Kernels;

/* Lists the sets that this processor runs, from the portable one to the fastest, and returns how many. */
unsigned kernels_available(const Kernels *sets[KERNEL_SETS]);

const Kernels *kernels_best(void);

/* For kernels_available: those of the x86 sets that this processor runs. */
unsigned kernels_x86(const Kernels *sets[]);
