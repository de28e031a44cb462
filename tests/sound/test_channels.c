/* Measures what a console plays against the formulas of the NESdev wiki's pages on the APU. */
#include <stdlib.h>

#include "tests/sound/measure.h"
#include "tests/support/tunes.h"

enum { FRAMES = 40, ALL_TONES = 0x0F, DMC = 0x10 };

static const struct {
    Region region;
    double cpu_hz;
} CLOCKS[] = {{REGION_NTSC, 1789773}, {REGION_PAL, 1662607}, {REGION_DENDY, 1773448}};

static uint64_t cycle_count;

/* Records a cartridge that makes these writes and then waits. Its DMC sample at $C000 is a square wave. */
static void record(Region region, const Write *writes, size_t count) {
    uint8_t file[16 + KIB(16)] = {'N', 'E', 'S', 0x1A, 1}, *prg = file + 16, *code = prg + 0x100;
    prg[0] = 0x0F;
    prg[0x3FFD] = 0xC1;
    for (size_t i = 0; i < count; i++, code += 5)
        memcpy(code, (uint8_t[]){0xA9, writes[i].value, 0x8D, writes[i].address, writes[i].address >> 8}, 5);
    memcpy(code, (uint8_t[]){0x4C, code - prg, 0xC1}, 3);

    Machine machine = machine_open((Span){file, sizeof file}, (ConsoleOptions){.region = region, .audio = true});
    listen(machine.console, FRAMES);
    cycle_count = console_status(machine.console).cycle;
    machine_close(&machine);
}

#define RECORD(region, ...) record(region, WRITES(__VA_ARGS__))
#define TONE(base, control, period)                                                           \
    {0x4015, ALL_TONES}, {base, control}, {(base) + 1, 0x08}, {(base) + 2, (period) % 256}, { \
        (base) + 3, 0x08 | (period) >> 8                                                      \
    }

static double pulse_dac(double sum) {
    return 32767 * 95.88 / (8128 / sum + 100);
}

static double other_dac(double triangle, double dmc) {
    return 32767 * 159.79 / (1 / (triangle / 8227 + dmc / 22638) + 100);
}

/* The time of the last sample that clearly differs from the one before. */
static double seconds_of_sound(void) {
    size_t end = sample_count - 1;
    while (end && abs(samples[end] - samples[end - 1]) < 20) end--;
    return (double)end / SAMPLE_RATE;
}

static void a_second_has_48000_samples_and_silence_is_zero(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(CLOCKS); i++) {
        RECORD(CLOCKS[i].region, {0x4015, 0});
        assert_near(sample_count, cycle_count / CLOCKS[i].cpu_hz * 48000, 1);
        for (size_t n = 0; n < sample_count; n++) assert_int_equal(samples[n], 0);
    }
}

static void pulse_and_triangle_pitches_follow_their_timers(void **state) {
    (void)state;
    static const unsigned PERIODS[] = {8, 100, 253, 0x7FF};
    for (size_t i = 0; i < COUNT_OF(CLOCKS); i++) {
        for (size_t p = 0; p < COUNT_OF(PERIODS); p++) {
            for (unsigned base = 0x4000; base <= 0x4008; base += 4) {
                RECORD(CLOCKS[i].region, TONE(base, 0xBF, PERIODS[p]));
                assert_pitch(CLOCKS[i].cpu_hz / ((base == 0x4008 ? 32 : 16) * (PERIODS[p] + 1)));
            }
        }
    }
}

static void short_noise_repeats_every_93_clocks(void **state) {
    (void)state;
    static const unsigned PERIODS[2][10] = {{4, 8, 16, 32, 64, 96, 128, 160, 202, 254},
                                            {4, 8, 14, 30, 60, 88, 118, 148, 188, 236}};
    for (size_t i = 0; i < COUNT_OF(CLOCKS); i++) {
        for (unsigned rate = 0; rate < 10; rate++) {
            RECORD(CLOCKS[i].region, {0x400E, 0x80 | rate}, TONE(0x400C, 0x3F, 0x80 | rate));
            assert_pitch(CLOCKS[i].cpu_hz / PERIODS[CLOCKS[i].region == REGION_PAL][rate] / 93);
        }
    }
}

static void a_looping_byte_sounds_at_an_eighth_of_the_dmc_rate(void **state) {
    (void)state;
    static const unsigned PERIODS[2][4] = {{428, 254, 142, 54}, {398, 236, 132, 50}};
    for (size_t i = 0; i < COUNT_OF(CLOCKS); i++) {
        for (unsigned r = 0; r < 4; r++) {
            RECORD(CLOCKS[i].region, {0x4010, 0x40 | r * 5}, {0x4011, 32}, {0x4015, DMC});
            assert_pitch(CLOCKS[i].cpu_hz / PERIODS[CLOCKS[i].region == REGION_PAL][r] / 8);
        }
    }
}

static void loudness_follows_the_duty_the_dac_and_the_filters(void **state) {
    (void)state;
    static const unsigned PERIODS[] = {8, 20, 253, 1200}, EIGHTHS[] = {1, 2, 4, 6};
    for (size_t p = 0; p < COUNT_OF(PERIODS); p++) {
        for (unsigned duty = 0; duty < 4; duty++) {
            unsigned volume = 15 - 4 * duty;
            RECORD(REGION_NTSC, TONE(0x4000, duty << 6 | 0x30 | volume, PERIODS[p]));
            double hz = CLOCKS[0].cpu_hz / (16 * (PERIODS[p] + 1));
            double expected = pulse_dac(volume) * 2 / M_PI * sin(M_PI * EIGHTHS[duty] / 8) * filter_gain(hz);
            assert_near(amplitude(hz), expected, expected / 100);
        }
    }
}

static void a_high_dmc_level_quietens_the_triangle(void **state) {
    (void)state;
    double hz = CLOCKS[0].cpu_hz / (32 * 64);
    for (unsigned level = 0; level < 128; level += 127) {
        RECORD(REGION_NTSC, {0x4011, level}, TONE(0x4008, 0xFF, 63));
        double expected = (other_dac(15.5, level) - other_dac(-0.5, level)) * 4 / (M_PI * M_PI) * filter_gain(hz);
        assert_near(amplitude(hz), expected, expected / 50);
    }
}

static void harmonics_above_the_sample_rate_do_not_fold_back(void **state) {
    (void)state;
    RECORD(REGION_NTSC, TONE(0x4000, 0x3F, 10));
    double hz = CLOCKS[0].cpu_hz / (16 * 11);
    for (unsigned harmonic = 3; harmonic < 40; harmonic++)
        assert_true(amplitude(fabs(remainder(harmonic * hz, SAMPLE_RATE))) < amplitude(hz) / 1000);
}

static void pulses_out_of_range_and_an_ultrasonic_triangle_are_silent(void **state) {
    (void)state;
    RECORD(REGION_NTSC, TONE(0x4000, 0xBF, 7));
    assert_true(seconds_of_sound() == 0);
    RECORD(REGION_NTSC, TONE(0x4000, 0xBF, 0x400), {0x4001, 0x00});
    assert_true(seconds_of_sound() < 0.02);
    RECORD(REGION_NTSC, TONE(0x4008, 0xFF, 1));
    assert_true(seconds_of_sound() < 0.02);
}

static void envelope_linear_counter_and_sweep_end_notes_on_time(void **state) {
    (void)state;
    const double quarter_frame = 29830 / 4.0 / CLOCKS[0].cpu_hz, tolerance = 0.6 * quarter_frame;
    RECORD(REGION_NTSC, TONE(0x4000, 0x85, 50));
    assert_near(seconds_of_sound(), (1 + 15 * 6) * quarter_frame, tolerance);
    RECORD(REGION_NTSC, TONE(0x4008, 100, 20));
    assert_near(seconds_of_sound(), (1 + 100) * quarter_frame, tolerance);
    /* The period halves every fourth half frame from the first: 256 to 7 in five steps, or to 4 in six. */
    RECORD(REGION_NTSC, TONE(0x4000, 0xB2, 256), {0x4001, 0xB9});
    assert_near(seconds_of_sound(), (2 + 4 * 8) * quarter_frame, tolerance);
    RECORD(REGION_NTSC, TONE(0x4004, 0xB2, 256), {0x4005, 0xB9});
    assert_near(seconds_of_sound(), (2 + 5 * 8) * quarter_frame, tolerance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_second_has_48000_samples_and_silence_is_zero),
        cmocka_unit_test(pulse_and_triangle_pitches_follow_their_timers),
        cmocka_unit_test(short_noise_repeats_every_93_clocks),
        cmocka_unit_test(a_looping_byte_sounds_at_an_eighth_of_the_dmc_rate),
        cmocka_unit_test(loudness_follows_the_duty_the_dac_and_the_filters),
        cmocka_unit_test(a_high_dmc_level_quietens_the_triangle),
        cmocka_unit_test(harmonics_above_the_sample_rate_do_not_fold_back),
        cmocka_unit_test(pulses_out_of_range_and_an_ultrasonic_triangle_are_silent),
        cmocka_unit_test(envelope_linear_counter_and_sweep_end_notes_on_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
