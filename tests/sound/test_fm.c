/* Measures the VRC7 against the NESdev wiki, Yamaha's manual for the YM2413, and andete's measurements of that chip. */
#include "core/machine/sound/chips/vrc7.h"
#include "tests/sound/chips.h"

#define FM_HZ (3579545 / 72.0)
#define FM(index, value) \
    {0x9010, index}, {   \
        0x9030, value    \
    }

/* A custom instrument whose carrier starts at once and holds. Its modulator never starts, so it is a sine. */
#define SINE FM(0, 0x21), FM(1, 0x21), FM(5, 0xF0), FM(7, 0x0F)
#define NOTE(number, octave) FM(0x13, (number)&0xFF), FM(0x23, 0x10 | (octave) << 1 | (number) >> 8)

static double note_hz(unsigned number, unsigned octave) {
    return FM_HZ * number / (1 << (19 - octave));
}

TEST(the_tables_follow_their_formulas) {
    for (unsigned i = 0; i < FM_TABLE_SIZE; i++) {
        assert_int_equal(FM_LOG_SINE[i], lround(-log2(sin((i + 0.5) * M_PI / 512)) * 256));
        assert_int_equal(FM_POWER[i], lround(exp2((255 - i) / 256.0) * 1024));
    }
}

TEST(a_note_has_its_pitch_at_every_multiplier_and_in_every_region) {
    static const double MULTIPLIERS[] = {0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10, 12, 12, 15, 15};
    for (unsigned i = 0; i < 16; i++) {
        play_on(VRC7, 0, i % 2 ? REGION_PAL : REGION_NTSC, 30, WRITES(SINE, FM(1, 0x20 | i), NOTE(290, 4)));
        assert_pitch(note_hz(290, 4) * MULTIPLIERS[i]);
        assert_true(harmonic(note_hz(290, 4) * MULTIPLIERS[i], 2) < 0.01);
    }
}

TEST(volume_sustain_level_and_key_scaling_are_in_their_decibels) {
    double hz = note_hz(256, 5);
    PLAY(VRC7, SINE, NOTE(256, 5));
    double full = amplitude(hz);
    PLAY(VRC7, SINE, FM(0x33, 4), NOTE(256, 5));
    assert_near(decibels(amplitude(hz) / full), -12, 0.2);
    PLAY(VRC7, SINE, FM(5, 0xFF), FM(7, 0x3F), NOTE(256, 5));
    assert_near(decibels(amplitude(hz) / full), -9, 0.2);
    /* The manual's table has 12 dB for this note at 3 dB an octave. */
    PLAY(VRC7, SINE, FM(3, 0x80), NOTE(256, 5));
    assert_near(decibels(amplitude(hz) / full), -12, 0.3);
}

/* The modulator at full level moves the phase by 8 pi, and each step takes 0.75 dB off. The sidebands are then Bessel
 * functions of that. */
TEST(the_modulator_makes_the_sidebands_of_phase_modulation) {
    double carrier = 10 * note_hz(256, 3), gap = note_hz(256, 3), depth = 8 * M_PI * pow(2, -32 / 8.0);
    PLAY(VRC7, SINE, FM(1, 0x2A), NOTE(256, 3));
    double full = amplitude(carrier) / filter_gain(carrier);
    PLAY(VRC7, SINE, FM(1, 0x2A), FM(2, 32), FM(4, 0xF0), NOTE(256, 3));
    for (int n = 0; n < 4; n++)
        assert_near(amplitude(carrier + n * gap) / filter_gain(carrier + n * gap) / full, fabs(jn(n, depth)), 0.015);
}

/* A half-wave rectified sine has even harmonics of 4 / (pi * (n * n - 1)). */
TEST(the_half_wave_has_its_harmonics) {
    PLAY(VRC7, SINE, FM(3, 0x10), NOTE(290, 4));
    assert_near(harmonic(note_hz(290, 4), 2), 4 / (M_PI * 3), 0.01);
    assert_near(harmonic(note_hz(290, 4), 3), 0, 0.01);
}

/* The samples from the start of a stage until its end. */
static unsigned stage_samples(uint8_t attack_decay, unsigned octave, unsigned number, FmStage stage) {
    const uint8_t patch[FM_PATCH_SIZE] = {[1] = 0x31, [5] = attack_decay, [7] = 0xF0};
    FmNote note = {.patch = patch, .number = number, .octave = octave};
    FmChannel channel = {0};
    FmClocks clocks = {0};
    unsigned count = 0;
    for (fm_key(&channel, true); channel.operators[1].stage <= stage; count += channel.operators[1].stage == stage) {
        fm_clock(&clocks);
        fm_sample(&channel, &note, &clocks);
    }
    return count;
}

/* The manual's times for rates 16 to 19, which halve with every four. A decay to the lowest sustain level covers 120
 * of its 127 steps. */
TEST(attacks_and_decays_take_the_manuals_times) {
    static const double ATTACK_MS[] = {216.27, 175.07, 144.18, 123.58},
                        DECAY_MS[] = {2615.82, 2100.89, 1750.75, 1503.58};
    for (unsigned rate = 16; rate < 60; rate++) {
        double scale = FM_HZ / 1000 / (1 << (rate / 4 - 4)), decay = DECAY_MS[rate % 4] * scale * 120 / 127;
        unsigned octave = rate % 4 / 2, number = rate % 2 << 8;
        assert_near(stage_samples(0xF0 | rate / 4, octave, number, FM_DECAY), decay, decay / 50 + 2);
        double attack = ATTACK_MS[rate % 4] * scale;
        if (rate < 48) assert_near(stage_samples(rate / 4 << 4 | 15, octave, number, FM_ATTACK), attack, attack / 10);
    }
}

/* At this pitch rate 5 is 22, which falls by 48 dB in 875 ms, and rate 7 is four times as fast. */
TEST(a_release_takes_the_rate_of_the_patch_the_pedal_or_a_percussive_sound) {
    static const struct {
        uint8_t flags, key_off;
        double db_a_second;
    } CASES[] = {{0x21, 0x0B, 27.2}, {0x21, 0x2B, 54.4}, {0x01, 0x0B, 217.6}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        PLAY(VRC7, SINE, FM(1, CASES[i].flags), FM(7, 0x04), NOTE(400, 5), {PAUSE, 5}, FM(0x23, CASES[i].key_off));
        assert_near(decibels(rms(0.06, 0.02) / rms(0.14, 0.02)), CASES[i].db_a_second * 0.08, 0.7);
    }
}

TEST(tremolo_is_4_8_db_at_3_7_hz_and_vibrato_is_at_6_1_hz) {
    double period = 210 * 64 / FM_HZ;
    PLAY(VRC7, SINE, FM(1, 0xA1), NOTE(400, 6));
    assert_near(decibels(rms(period - 0.004, 0.008) / rms(period * 1.5 - 0.002, 0.004)), 4.8, 0.3);
    /* The pitch is 7 parts in 896 higher for the third eighth of the vibrato's period, and as much lower for the
     * seventh. */
    PLAY(VRC7, SINE, FM(1, 0x61), NOTE(448, 7));
    for (int eighth = 10, sign = 1; eighth < 16; eighth += 4, sign = -1) {
        size_t from = (eighth + 0.1) * 1024 / FM_HZ * SAMPLE_RATE;
        double across = 0, power = 0;
        for (size_t i = from; i < from + 800; i++) {
            across += samples[i] * (samples[i - 1] + samples[i + 1]) / 2.0;
            power += samples[i] * samples[i];
        }
        assert_near(acos(across / power) * SAMPLE_RATE / (2 * M_PI) / note_hz(448, 7), 1 + sign * 7 / 896.0, 0.001);
    }
}

TEST(every_fixed_instrument_sounds) {
    for (unsigned instrument = 1; instrument < VRC7_PATCHES; instrument++) {
        PLAY_FOR(10, VRC7, FM(0x33, instrument << 4), NOTE(290, 4));
        assert_true(rms(0, 0.15) > 300);
    }
}

TEST(e000_silences_it_and_submapper_1_has_no_sound) {
    PLAY(VRC7, SINE, NOTE(290, 4), {PAUSE, 5}, {0xE000, 0x40}, SINE, NOTE(290, 4), {0xE000, 0});
    assert_true(rms(0.01, 0.03) > 1000 && rms(0.1, 0.3) < 1);
    play_on(VRC7, 1, REGION_NTSC, 30, WRITES(SINE, NOTE(290, 4)));
    assert_true(rms(0, 0.4) < 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tables_follow_their_formulas),
        cmocka_unit_test(a_note_has_its_pitch_at_every_multiplier_and_in_every_region),
        cmocka_unit_test(volume_sustain_level_and_key_scaling_are_in_their_decibels),
        cmocka_unit_test(the_modulator_makes_the_sidebands_of_phase_modulation),
        cmocka_unit_test(the_half_wave_has_its_harmonics),
        cmocka_unit_test(attacks_and_decays_take_the_manuals_times),
        cmocka_unit_test(a_release_takes_the_rate_of_the_patch_the_pedal_or_a_percussive_sound),
        cmocka_unit_test(tremolo_is_4_8_db_at_3_7_hz_and_vibrato_is_at_6_1_hz),
        cmocka_unit_test(every_fixed_instrument_sounds),
        cmocka_unit_test(e000_silences_it_and_submapper_1_has_no_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
