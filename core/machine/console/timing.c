#include "core/machine/console/timing.h"

#define NTSC_APU                                                                                           \
    .dma_repeats_reads = true,                                                                             \
    .frame_steps = {{7457, 14913, 22371, 29828, 29829, 29830}, {7457, 14913, 22371, 29829, 37281, 37282}}, \
    .dmc_periods = {428, 380, 340, 320, 286, 254, 226, 214, 190, 160, 142, 128, 106, 84, 72, 54}

static const Timing NTSC = {
    .cpu_divider = 12,
    .ppu_divider = 4,
    .phase = {16, 18, 23},
    .vblank_line = 241,
    .vblank_dot = 1,
    .prerender_line = 261,
    .oam_refresh_line = 261,
    .skips_dot = true,
    NTSC_APU,
};

static const Timing PAL = {
    .cpu_divider = 16,
    .ppu_divider = 5,
    .phase = {22, 24, 31},
    .vblank_line = 241,
    .vblank_dot = 1,
    .prerender_line = 311,
    .oam_refresh_line = 265,
    .swaps_emphasis = true,
    .frame_steps = {{8313, 16627, 24939, 33252, 33253, 33254}, {8313, 16627, 24939, 33253, 41565, 41566}},
    .dmc_periods = {398, 354, 316, 298, 276, 236, 210, 198, 176, 148, 132, 118, 98, 78, 66, 50},
};

/* A PAL picture around NTSC's ratio of cycles to dots and NTSC's APU, with the extra lines before vblank. */
static const Timing DENDY = {
    .cpu_divider = 15,
    .ppu_divider = 5,
    .phase = {20, 22, 29},
    .vblank_line = 291,
    .vblank_dot = 1,
    .prerender_line = 311,
    .oam_refresh_line = 311,
    .swaps_emphasis = true,
    NTSC_APU,
};

const Timing *timing_of(Region region) {
    return region == REGION_PAL ? &PAL : region == REGION_DENDY ? &DENDY : &NTSC;
}

void timing_coarsen(Timing *timing) {
    timing->phase[PHASE_END] = COARSE_RESET_DOTS * timing->ppu_divider - (RESET_CYCLES - 1) * timing->cpu_divider;
    timing->phase[PHASE_WRITE] = timing->phase[PHASE_END] - timing->ppu_divider;
    /* A read sees the PPU as the cycle before left it, so it cannot fall between a flag and its interrupt. */
    timing->phase[PHASE_READ] = timing->phase[PHASE_END] - timing->cpu_divider;
}
