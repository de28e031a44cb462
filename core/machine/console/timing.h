/* The clocks of the three regions. Time is counted in CPU cycles and in PPU dots, both from power-on. */
#pragma once

#include "core/machine/cart/rom_header.h"

/* From the release of Reset to the first opcode fetch; the dots are those of a coarsened Timing, in any region. */
enum { RESET_CYCLES = 8, COARSE_RESET_DOTS = 26 };

enum { DOTS_PER_LINE = 341, VISIBLE_LINES = 240, FRAME_STEPS = 6 };

/* Moments within one CPU cycle. */
typedef enum { PHASE_READ, PHASE_WRITE, PHASE_END } Phase;

typedef struct {
    uint8_t cpu_divider, ppu_divider; /* master clocks in a cycle and in a dot */
    uint8_t phase[3];                 /* the master clock at each Phase of cycle 0: the chips' alignment */
    uint16_t vblank_line, vblank_dot, prerender_line;
    uint16_t oam_refresh_line;            /* the 2C07 refreshes OAM from here to the end of its long vblank */
    bool skips_dot;                       /* odd frames are one dot short */
    bool swaps_emphasis;                  /* $2001's red and green bits trade places */
    bool dma_repeats_reads;               /* a halted CPU goes on reading; the 2A07 mends this */
    uint16_t frame_steps[2][FRAME_STEPS]; /* the APU frame counter's steps, for four-step and five-step mode */
    uint8_t rounded_steps[2];             /* a bit for each of those that is half a cycle earlier, rounded up */
    uint16_t dmc_periods[16];
} Timing;

const Timing *timing_of(Region region);

/* Aligns the chips for QUIRK_COARSE_PPU_ALIGNMENT. */
void timing_coarsen(Timing *timing);

/* How many dots have run by that moment. */
static inline uint64_t timing_dots(const Timing *timing, uint64_t cycle, Phase phase) {
    uint64_t master = cycle * timing->cpu_divider + timing->phase[phase];
    return __builtin_expect(timing->ppu_divider == 4, 1) ? master / 4 : master / 5;
}

/* The first cycle by whose `phase` dot number `dot` has run. */
static inline uint64_t timing_cycle(const Timing *timing, uint64_t dot, Phase phase) {
    uint64_t master = (dot + 1) * timing->ppu_divider + timing->cpu_divider - 1;
    if (master < timing->phase[phase]) return 0;
    master -= timing->phase[phase];
    return timing->cpu_divider == 12 ? master / 12 : master / timing->cpu_divider;
}

/* The APU's clock is half the CPU's: DMA reads on a "get" cycle and writes on the "put" cycle after it. */
static inline bool is_get_cycle(uint64_t cycle) {
    return cycle & 1;
}

static inline uint64_t earlier(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static inline uint64_t later(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}
