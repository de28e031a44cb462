/* Turns a level that changes in steps, on CPU cycles, into samples at SAMPLE_RATE, through the console's filters.
 *
 * Each step is drawn as its band-limited shape, so the work grows with the number of steps and not with the cycles.
 * The shape includes the console's 14 kHz low-pass filter. Its two high-pass filters, at 90 and 440 Hz, run on the
 * samples. The sound comes out about eight samples late.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    STEP_TAPS = 16,
    STEP_PHASE_BITS = 5,
    STEP_PHASES = 1 << STEP_PHASE_BITS,
    STEP_UNIT_BITS = 14,
    RAMP_EXTRA_BITS = 4,
    RESAMPLER_CAPACITY = 1200, /* samples; a frame has 800 at 60 Hz and 960 at 50 */
};

/* Row p is how much a unit step rises in each sample, when it comes p / STEP_PHASES of a sample after the first. */
extern const int16_t STEP_SHAPES[STEP_PHASES + 1][STEP_TAPS];

/* Times are in samples, with 32 bits of fraction. */
typedef struct {
    uint32_t cycle_time;
    bool halved;            /* a loud sound chip sets this, since it needs more range than the APU leaves */
    uint64_t origin;        /* when rises[0] begins, counted from cycle 0; only differences matter, so it may wrap */
    int64_t high_passed[2]; /* each filter's last output */
    int32_t rises[RESAMPLER_CAPACITY + STEP_TAPS];
} Resampler;

/* The CPU's clock is `cycles` in `seconds`. */
void resampler_start(Resampler *resampler, uint32_t cycles, uint32_t seconds, uint64_t cycle);

/* The last cycle that there is room for, counting from one for which there is. */
uint64_t resampler_limit(const Resampler *resampler, uint64_t cycle);

/* Takes out the samples that no step from this cycle on can change, and returns their number. */
size_t resampler_read(Resampler *resampler, uint64_t cycle, int16_t samples[RESAMPLER_CAPACITY]);

static inline uint64_t resampler_time(const Resampler *resampler, uint64_t cycle) {
    return cycle * resampler->cycle_time - resampler->origin;
}

/* A step between two rows of STEP_SHAPES is shared out between them. */
static inline void resampler_step(Resampler *resampler, uint64_t cycle, int16_t height) {
    uint64_t time = resampler_time(resampler, cycle);
    uint32_t fraction = (uint32_t)time;
    const int16_t(*shapes)[STEP_TAPS] = STEP_SHAPES + (fraction >> (32 - STEP_PHASE_BITS));
    int16_t late = height * (int32_t)(fraction << STEP_PHASE_BITS >> 17) >> 15, early = height - late;
    int32_t *rises = resampler->rises + (time >> 32);
    /* Unsigned, since all the sound chips at once could make the sum wrap. */
    for (unsigned i = 0; i < STEP_TAPS; i++) rises[i] += (uint32_t)(shapes[0][i] * early + shapes[1][i] * late);
}

/* The same for a level that has been through low-pass filters already, the console's too, and that changes on nearly
 * every tick. It needs no band-limited shape, only the shapes' delay. The height has RAMP_EXTRA_BITS of fraction. */
static inline void resampler_ramp(Resampler *resampler, uint64_t time, int32_t height) {
    enum { DELAY = 7, SHARE_BITS = STEP_UNIT_BITS - RAMP_EXTRA_BITS };
    uint32_t late = (uint32_t)height * ((uint32_t)time >> (32 - SHARE_BITS));
    int32_t *rises = resampler->rises + (time >> 32) + DELAY;
    rises[0] += ((uint32_t)height << SHARE_BITS) - late;
    rises[1] += late;
}
