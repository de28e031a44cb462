/* Holds the sound's shortcuts and tables against the plain definitions that they stand for. */
#include "core/machine/sound/mixer.h"
#include "core/machine/sound/resampler.h"
#include "core/machine/sound/sound.h"
#include "tests/support/random_program.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

static void the_mixer_is_within_two_of_its_formulas(void **state) {
    (void)state;
    assert_int_equal(mix_pulses(0) + mix_others(0, 0, 0), 0);
    for (unsigned sum = 1; sum <= 30; sum++)
        assert_true(fabs(mix_pulses(sum) - 32767 * 95.88 / (8128.0 / sum + 100)) < 2);
    for (unsigned all = 1; all < 16 * 16 * 128; all++) {
        unsigned triangle = all & 15, noise = all >> 4 & 15, dmc = all >> 8;
        double expected = 32767 * 159.79 / (1 / (triangle / 8227.0 + noise / 12241.0 + dmc / 22638.0) + 100);
        assert_true(fabs(mix_others(2 * triangle, noise, dmc) - expected) < 2);
    }
}

static double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; k < 25; k++) sum += term *= x * x / (4 * k * k);
    return sum;
}

static void step_shapes_are_the_filter_that_their_file_describes(void **state) {
    (void)state;
    enum { FINE = 512, POINTS = 15 * FINE };
    static double response[POINTS + 1];
    double low_passed = 0, keep = exp(-2 * M_PI * 14000 / 48000 / FINE);
    for (int i = 0; i < POINTS; i++) {
        double x = (i + 0.5) / FINE - 7, angle = 2 * M_PI * 20500 / 48000 * x;
        double impulse = fabs(x) < 7 ? sin(angle) / angle * bessel_i0(5.5 * sqrt(1 - x * x / 49)) : 0;
        low_passed = low_passed * keep + impulse * (1 - keep);
        response[i + 1] = response[i] + low_passed;
    }
    for (int phase = 0; phase <= STEP_PHASES; phase++) {
        int level = 0;
        for (int tap = 0; tap < STEP_TAPS; tap++) {
            int point = (tap + 1) * FINE - phase * FINE / STEP_PHASES;
            level += STEP_SHAPES[phase][tap];
            double expected = response[point < POINTS ? point : POINTS] / response[POINTS] * (1 << STEP_UNIT_BITS);
            assert_true(fabs(level - expected) < 0.51);
        }
    }
}

/* The channels as the NESdev wiki draws them, one CPU cycle at a time. */
typedef struct {
    unsigned timers[TONE_CHANNELS], steps[TONE_CHANNELS], noise;
    int32_t level;
    uint64_t cycle;
    Resampler resampler;
} Plain;

static int32_t plain_level(const Plain *plain, const Apu *apu) {
    static const char *const DUTIES[] = {"01000000", "01100000", "01111000", "10011111"};
    unsigned pulses = 0, step = plain->steps[TRIANGLE] % 32;
    for (unsigned i = PULSE_1; i <= PULSE_2; i++) {
        const Channel *pulse = &apu->channels[i];
        if (pulse->length && !channel_muted(pulse) && DUTIES[pulse->control >> 6][plain->steps[i] % 8] == '1')
            pulses += channel_volume(pulse);
    }
    const Channel *noise = &apu->channels[NOISE];
    unsigned noise_level = noise->length && !(plain->noise & 1) ? channel_volume(noise) : 0;
    return mix_pulses(pulses) + mix_others(2 * (step < 16 ? 15 - step : step - 16), noise_level, apu->dmc.level);
}

static void plain_clock(Plain *plain, const Apu *apu) {
    static const unsigned NOISE_PERIODS[] = {4, 8, 16, 32, 64, 96, 128, 160, 202, 254, 380, 508, 762, 1016, 2034, 4068};
    plain->cycle++;
    for (unsigned i = 0; i < TONE_CHANNELS; i++) {
        const Channel *channel = &apu->channels[i];
        if ((i != TRIANGLE && plain->cycle % 2 == 0) || plain->timers[i]--) continue;
        plain->timers[i] = i == NOISE ? NOISE_PERIODS[channel->period & 15] / 2 - 1 : channel->period;
        if (i != TRIANGLE || (channel->length && channel->linear)) plain->steps[i]++;
        if (i != NOISE) continue;
        unsigned feedback = (plain->noise ^ plain->noise >> (channel->period & 0x80 ? 6 : 1)) & 1;
        plain->noise = plain->noise >> 1 | feedback << 14;
    }
}

static void plain_run(Plain *plain, const Apu *apu, uint64_t end) {
    for (;; plain_clock(plain, apu)) {
        int32_t level = plain_level(plain, apu);
        if (plain->cycle && level != plain->level)
            resampler_step(&plain->resampler, plain->cycle, level - plain->level);
        plain->level = level;
        if (plain->cycle == end) return;
    }
}

static void going_from_edge_to_edge_sounds_as_going_cycle_by_cycle(void **state) {
    (void)state;
    uint64_t seed = 1;
    Apu apu = {0};
    Plain plain = {.noise = 1};
    resampler_start(&plain.resampler, 236250000, 11 * 12, 0);
    Sound *sound = sound_new();
    assert_non_null(sound);
    for (int frame = 0; frame < 60; frame++) {
        for (int change = 0; change < 12; change++) {
            unsigned index = random_below(&seed, TONE_CHANNELS);
            apu.channels[index] = (Channel){
                .control = random_below(&seed, 256),
                .period = 2 + random_below(&seed, 2040 >> random_below(&seed, 8)),
                .length = random_below(&seed, 4),
                .linear = random_below(&seed, 4),
                .decay = random_below(&seed, 16),
            };
            apu.dmc.level = random_below(&seed, 128);
            if (index <= PULSE_2 && random_below(&seed, 2)) {
                sound_restart_pulse(sound, index);
                plain.steps[index] = 0;
            }
            plain_run(&plain, &apu, plain.cycle + 1 + random_below(&seed, 3500));
            sound_run(sound, &apu, plain.cycle);
        }
        int16_t expected[RESAMPLER_CAPACITY];
        size_t count;
        sound_end_frame(sound, &apu, plain.cycle);
        const int16_t *samples = sound_samples(sound, &count);
        assert_int_equal(count, resampler_read(&plain.resampler, plain.cycle, expected));
        /* Two steps on one cycle round apart from their sum. */
        for (size_t i = 0; i < count; i++) assert_in_range(abs(samples[i] - expected[i]), 0, 1);
    }
    sound_free(sound);
}

static void a_frame_too_long_for_the_buffer_is_cut_and_the_next_is_whole(void **state) {
    (void)state;
    Apu apu = {.channels[NOISE] = {.control = 0x1F, .length = 1}};
    Sound *sound = sound_new();
    assert_non_null(sound);
    size_t count;
    uint64_t far = (uint64_t)1 << 60;
    sound_end_frame(sound, &apu, far);
    sound_samples(sound, &count);
    assert_in_range(count, RESAMPLER_CAPACITY - 1, RESAMPLER_CAPACITY);
    sound_end_frame(sound, &apu, far + 29830);
    sound_samples(sound, &count);
    assert_in_range(count, 800, 801);
    sound_free(sound);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mixer_is_within_two_of_its_formulas),
        cmocka_unit_test(step_shapes_are_the_filter_that_their_file_describes),
        cmocka_unit_test(going_from_edge_to_edge_sounds_as_going_cycle_by_cycle),
        cmocka_unit_test(a_frame_too_long_for_the_buffer_is_cut_and_the_next_is_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
