#include "core/machine/sound/resampler.h"

#include "core/machine/console/console.h"

#include <string.h>

/* A first-order high-pass filter by the bilinear transform keeps (1 - t) / (1 + t) of its last output, where t is
 * tan(pi * corner / SAMPLE_RATE). */
enum { KEEP_BITS = 20, KEEP_90_HZ = 1036295, KEEP_440_HZ = 989857 };
_Static_assert(SAMPLE_RATE == 48000, "The filters and STEP_SHAPES are worked out for this rate");

void resampler_start(Resampler *resampler, uint32_t cycles, uint32_t seconds, uint64_t cycle) {
    *resampler = (Resampler){.cycle_time = (((uint64_t)SAMPLE_RATE * seconds << 32) + cycles / 2) / cycles};
    /* Samples fall on the same cycles wherever the sound starts, so a restored console gives as many in each frame. */
    resampler->origin = cycle * resampler->cycle_time >> 32 << 32;
}

uint64_t resampler_limit(const Resampler *resampler, uint64_t cycle) {
    return cycle + (((uint64_t)RESAMPLER_CAPACITY << 32) - resampler_time(resampler, cycle)) / resampler->cycle_time;
}

static inline int64_t high_pass(int64_t last_output, int64_t rise, int64_t keep) {
    return (last_output * keep + rise * (((1 << KEEP_BITS) + keep) / 2)) >> KEEP_BITS;
}

size_t resampler_read(Resampler *resampler, uint64_t cycle, int16_t samples[RESAMPLER_CAPACITY]) {
    size_t count = resampler_time(resampler, cycle) >> 32;
    int32_t *rises = resampler->rises;
    int64_t first = resampler->high_passed[0], second = resampler->high_passed[1];
    const unsigned shift = STEP_UNIT_BITS + resampler->halved;
    for (size_t i = 0; i < count; i++) {
        int64_t next = high_pass(first, rises[i], KEEP_90_HZ);
        second = high_pass(second, next - first, KEEP_440_HZ);
        first = next;
        int64_t sample = (second + (1 << (shift - 1))) >> shift;
        samples[i] = sample < INT16_MIN ? INT16_MIN : sample > INT16_MAX ? INT16_MAX : sample;
    }
    resampler->high_passed[0] = first;
    resampler->high_passed[1] = second;
    resampler->origin += (uint64_t)count << 32;
    memmove(rises, rises + count, STEP_TAPS * sizeof *rises);
    memset(rises + STEP_TAPS, 0, count * sizeof *rises);
    return count;
}
