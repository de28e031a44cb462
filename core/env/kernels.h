/* The inner loops that turn a picture into an observation. There is a portable set of them, and faster sets for
 * particular processors. Every set must produce exactly the same bytes as the portable one. */
#pragma once

#include "core/env/resize.h"

enum { KERNEL_SETS = 3, KERNEL_OVERRUN = 32, BAND_ROWS = 12, RGB_PASS_WIDTH = 32 };

/* Working space for several output rows of one colour channel. Blending the columns of several rows at once keeps the
 * weights in registers. A tap is one source pixel of a weighted sum. Padding taps have zero weight, but are still read,
 * up to one line's width past the end of a row. */
typedef struct {
    _Alignas(64) int16_t sums[BAND_ROWS + 1][PICTURE_WIDTH];
    uint8_t rows[BAND_ROWS][RESIZE_MAX + KERNEL_OVERRUN];
} Band;

static inline const int16_t *band_taps(const Band *band, unsigned row, unsigned x) {
    return (const int16_t *)(const void *)band + row * PICTURE_WIDTH + x;
}

typedef struct {
    const char *name;

    /* Converts pixels to one channel's values, by looking up their low six bits in `shades`. With `keep_brighter`, each
     * value in `line` is replaced only by a greater one. */
    void (*shade)(const uint8_t shades[64], const uint8_t pixels[PICTURE_WIDTH], bool keep_brighter,
                  uint8_t line[PICTURE_WIDTH]);

    /* sums[x] is the sum of weights[i] * (lines[i][x] - 128), which fits 16 signed bits. `count` is even. */
    void (*blend_rows)(const uint8_t *const lines[], const uint8_t weights[], unsigned count,
                       int16_t sums[PICTURE_WIDTH]);

    /* Turns the band's first `count` lines of sums into output rows. It may write past a row's width. */
    void (*blend_columns)(const ColumnPlan *plan, Band *band, unsigned count);

    /* Writes exactly 3 * count bytes, and may read KERNEL_OVERRUN bytes past each channel. */
    void (*interleave)(const uint8_t *const channels[3], unsigned count, uint8_t *rgb);

    /* Does `shade` and `blend_rows` in one pass. NULL in a set where that would be no faster. */
    void (*blend_pixels)(const uint8_t shades[64], const uint8_t *const lines[], const uint8_t weights[],
                         unsigned count, int16_t sums[PICTURE_WIDTH]);

    /* Does `shade` for three channels and `interleave` in one pass, for `height` scanlines of at least RGB_PASS_WIDTH
     * pixels. NULL in a set where that would be no faster. */
    void (*pixels_to_rgb)(const uint8_t *const shades[3], const uint8_t *pixels, unsigned width, unsigned height,
                          uint8_t *rgb);
} Kernels;

/* Lists the sets that this processor runs, from the portable one to the fastest, and returns how many. */
unsigned kernels_available(const Kernels *sets[KERNEL_SETS]);

const Kernels *kernels_best(void);

/* Used by kernels_available: lists the x86 sets that this processor supports. */
unsigned kernels_x86(const Kernels *sets[]);
