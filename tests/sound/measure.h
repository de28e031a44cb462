/* Records a console's sound, and measures it. */
#pragma once

#include <complex.h>
#include <math.h>
#include <string.h>

#include "tests/support/machine.h"

enum { SETTLED = SAMPLE_RATE / 10, WINDOW = SAMPLE_RATE / 4, LONGEST_RECORDING = 20 * SAMPLE_RATE };

static int16_t samples[LONGEST_RECORDING];
static size_t sample_count;

static inline void listen(Console *console, unsigned frames) {
    sample_count = 0;
    for (size_t count; frames; frames--, sample_count += count) {
        console_run_frame(console, 0, false);
        const int16_t *audio = console_audio(console, &count);
        assert_true(sample_count + count <= LONGEST_RECORDING);
        memcpy(samples + sample_count, audio, count * sizeof *audio);
    }
}

/* One frequency's amplitude and phase, under a Hann window. */
static inline double complex component(double hz, size_t start) {
    double complex sum = 0, step = cexp(-2 * M_PI * I * hz / SAMPLE_RATE), turn = cpow(step, start);
    double complex window_step = cexp(2 * M_PI * I / WINDOW), window = 1;
    assert_true(start + WINDOW <= sample_count);
    for (size_t i = 0; i < WINDOW; i++, turn *= step, window *= window_step)
        sum += samples[start + i] * (1 - creal(window)) * turn;
    return sum * 2 / WINDOW;
}

static inline double amplitude_at(double hz, double seconds) {
    return cabs(component(hz, seconds * SAMPLE_RATE));
}

static inline double amplitude(double hz) {
    return cabs(component(hz, SETTLED));
}

/* The root mean square of so many seconds. */
static inline double rms(double from, double seconds) {
    size_t start = from * SAMPLE_RATE, count = seconds * SAMPLE_RATE;
    assert_true(start + count <= sample_count);
    double sum = 0;
    for (size_t i = start; i < start + count; i++) sum += samples[i] * samples[i];
    return sqrt(sum / count);
}

static inline double decibels(double ratio) {
    return 20 * log10(ratio);
}

#define assert_near(measured, expected, tolerance) assert_near_at(measured, expected, tolerance, __LINE__)
static inline void assert_near_at(double measured, double expected, double tolerance, int line) {
    if (!(fabs(measured - expected) <= tolerance))
        fail_msg("Line %d: %g is not within %g of %g", line, measured, tolerance, expected);
}

/* There is a tone near `hz` and none an octave below, and its phase drifts as that of a tone within 0.01% does. */
static inline void assert_pitch(double hz) {
    assert_true(amplitude(hz) > 10 && amplitude(hz / 2) < amplitude(hz) / 100);
    double drift = carg(component(hz, SETTLED + SAMPLE_RATE / 10) / component(hz, SETTLED));
    assert_near(hz + drift / (2 * M_PI) * 10, hz, hz / 10000);
}

static inline double filter_gain(double hz) {
    return hz / hypot(hz, 90) * hz / hypot(hz, 440) * 14000 / hypot(hz, 14000);
}
