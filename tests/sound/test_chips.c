/* Measures the sound chips against the formulas of their pages on the NESdev wiki. The VRC7's FM is in test_fm.c. */
#include "tests/sound/chips.h"

#define APU_SQUARE                                \
    {0x4015, 1}, {0x4000, 0xBF}, {0x4002, 253}, { \
        0x4003, 0xF0                              \
    }
#define SQUARE_HZ (CPU_HZ / 16 / 254)

TEST(a_vrc6_pulse_has_its_pitch_and_each_of_its_duties) {
    for (unsigned duty = 0; duty < 8; duty++) {
        PLAY(VRC6, {0xA000, duty << 4 | 15}, {0xA001, 0x23}, {0xA002, 0x81});
        double hz = CPU_HZ / 16 / 0x124, share = (duty + 1) / 16.0;
        assert_pitch(hz);
        assert_near(harmonic(hz, 2), fabs(cos(M_PI * share)), 0.01);
    }
    PLAY(VRC6, {0x9000, 0xFF}, {0x9001, 0x23}, {0x9002, 0x81});
    assert_true(rms(0.1, 0.3) < 1);
}

TEST(the_vrc6_saw_has_14_steps_and_9003_scales_or_halts_it) {
    PLAY(VRC6_SWAPPED, {0xB000, 40}, {0xB002, 0xFF}, {0xB001, 0x81});
    assert_pitch(CPU_HZ / 14 / 0x200);
    assert_near(harmonic(CPU_HZ / 14 / 0x200, 2), 0.5, 0.01);
    PLAY(VRC6, {0x9003, 2}, {0xB000, 40}, {0xB001, 0xFF}, {0xB002, 0x8F});
    assert_pitch(CPU_HZ / 14 / 0x100);
    PLAY(VRC6, {0x9003, 6}, {0xB000, 40}, {0xB001, 0xFF}, {0xB002, 0x8F});
    assert_pitch(CPU_HZ / 14 / 0x10);
    PLAY(VRC6, {0x9003, 7}, {0xB000, 40}, {0xB001, 0xFF}, {0xB002, 0x8F});
    assert_true(rms(0.1, 0.3) < 1);
}

TEST(an_mmc5_pulse_is_the_apus_inverted_and_without_a_sweep) {
    PLAY(MMC5, {0x5015, 2}, {0x5004, 0xBF}, {0x5005, 0x81}, {0x5006, 0xFF}, {0x5007, 0x07});
    assert_pitch(CPU_HZ / 16 / 0x800);
    PLAY(MMC5, APU_SQUARE);
    double alone = amplitude(SQUARE_HZ);
    PLAY(MMC5, {0x5015, 1}, {0x5000, 0xBF}, {0x5002, 253}, {0x4015, 1}, {0x4000, 0xBF}, {0x4002, 253}, {PAUSE, 1},
         {0x5003, 0xF0}, {0x4003, 0xF0});
    assert_true(amplitude(SQUARE_HZ) < alone / 10);
}

/* Index 8 is a length of 160. */
TEST(an_mmc5_length_counter_runs_at_240_hz) {
    PLAY_FOR(50, MMC5, {0x5015, 1}, {0x5000, 0x9F}, {0x5002, 100}, {0x5003, 8 << 3});
    assert_true(rms(160.0 / 240 - 0.02, 0.01) > 1000 && rms(160.0 / 240 + 0.02, 0.01) < 10);
}

TEST(the_mmc5_dac_is_linear_and_ignores_zero) {
    PLAY(MMC5, {0x5011, 1}, {PAUSE, 10}, {0x5011, 51}, {PAUSE, 10}, {0x5011, 151}, {PAUSE, 10}, {0x5011, 0});
    assert_near(rms(0.15, 0.1) / rms(0.05, 0.1), 2, 0.02);
    assert_true(rms(0.25, 0.1) < 1);
}

#define PSG(index, value) \
    {0xC000, index}, {    \
        0xE000, value     \
    }

TEST(a_5b_tone_has_its_pitch_and_its_volume_goes_in_steps_of_3_db) {
    PLAY(SUNSOFT5B, PSG(4, 0x23), PSG(5, 0xF1), PSG(7, 0x3B), PSG(10, 15));
    double hz = CPU_HZ / 32 / 0x123, full = amplitude(hz);
    assert_pitch(hz);
    PLAY(SUNSOFT5B, PSG(4, 0x23), PSG(5, 1), PSG(7, 0x3B), PSG(10, 8), PSG(0x1A, 15));
    assert_near(decibels(amplitude(hz) / full), -21, 0.1);
}

TEST(the_5b_envelope_has_its_shapes) {
    for (unsigned shape = 0; shape < 16; shape++) {
        PLAY(SUNSOFT5B, PSG(7, 0x3F), PSG(8, 0x10), PSG(11, 5), PSG(13, shape));
        if (shape < 8 || shape % 2) {
            assert_true(rms(0.1, 0.3) < 1);
        } else {
            assert_pitch(CPU_HZ / 5 / (shape & 2 ? 1024 : 512));
        }
        PLAY(SUNSOFT5B, PSG(0, 100), PSG(7, 0x3E), PSG(8, 0x10), PSG(11, 5), {PAUSE, 2}, PSG(13, shape));
        if (shape < 8 || shape % 2) assert_int_equal(rms(0.1, 0.3) > 1000, shape == 11 || shape == 13);
    }
}

/* Random bits have no power at their own rate, and the most far below it. */
TEST(the_5b_noise_has_a_new_bit_every_32_periods) {
    PLAY(SUNSOFT5B, PSG(6, 20), PSG(7, 0x37), PSG(8, 12));
    double rate = CPU_HZ / 32 / 20, at_rate = 0, at_half = 0;
    for (int i = -5; i <= 5; i++) {
        at_rate += amplitude(rate + 4 * i);
        at_half += amplitude(rate / 2 + 4 * i);
    }
    assert_true(at_half > 100 && at_rate < at_half / 20);
}

/* A square wave of 16 samples at address 4, for the channel whose registers begin at `base`. */
#define WAVE                                                          \
    {0xF800, 0x82}, {0x4800, 0xFF}, {0x4800, 0xFF}, {0x4800, 0xFF}, { \
        0x4800, 0xFF                                                  \
    }
#define CHANNEL(base, rate, last)                                                                           \
    {0xF800, 0x80 | (base)}, {0x4800, (rate)&0xFF}, {0x4800, 0}, {0x4800, (rate) >> 8 & 0xFF}, {0x4800, 0}, \
        {0x4800, 0xF0 | (rate) >> 16}, {0x4800, 0}, {0x4800, 4}, {                                          \
        0x4800, last                                                                                        \
    }

TEST(the_163s_channels_share_its_time_and_its_dac) {
    PLAY(NAMCO163, WAVE, CHANNEL(0x78, 0x2000, 0x0F));
    double hz = CPU_HZ * 0x2000 / (15.0 * 65536 * 16), alone = amplitude(hz);
    assert_pitch(hz);
    PLAY(NAMCO163, WAVE, CHANNEL(0x40, 0x10000, 0x0F), {0xF800, 0x7F}, {0x4800, 0x70});
    assert_pitch(hz);
    assert_near(amplitude(hz) / alone, 1.0 / 8, 0.005);
    PLAY(NAMCO163, WAVE, CHANNEL(0x78, 0x2000, 0x0F), {0xE000, 0x40});
    assert_true(rms(0.1, 0.3) < 1);
}

TEST(the_163s_submapper_gives_its_level) {
    static const double RANGES[][2] = {{11, 13}, {-INFINITY, -40}, {-INFINITY, -40}, {11, 13}, {16, 17}, {18, 19.5}};
    for (unsigned submapper = 0; submapper < COUNT_OF(RANGES); submapper++) {
        play_on(NAMCO163, submapper, REGION_NTSC, 30, WRITES(APU_SQUARE));
        double apu = rms(0.1, 0.3);
        play_on(NAMCO163, submapper, REGION_NTSC, 30, WRITES(WAVE, CHANNEL(0x78, 3867, 0x0F)));
        double level = decibels(rms(0.1, 0.3) / apu);
        assert_true(level >= RANGES[submapper][0] && level <= RANGES[submapper][1]);
    }
}

/* A square wave, then these writes. */
static void play_fds(unsigned frames, const Write *writes, size_t count) {
    Write all[128] = {{0x4089, 0x80}};
    size_t used = 1;
    for (unsigned i = 0; i < 32; i++) all[used++] = (Write){0x4040 + i, 63};
    all[used++] = (Write){0x4089, 0};
    memcpy(all + used, writes, count * sizeof *writes);
    play_on(FDS, 0, REGION_NTSC, frames, all, used + count);
}

#define FDS_TONE                      \
    {0x4080, 0xA0}, {0x4082, 0x00}, { \
        0x4083, 0x04                  \
    }
#define FDS_HZ (CPU_HZ * 0x400 / 16 / 4096 / 64)

TEST(the_fds_has_its_pitch_volumes_and_filter) {
    play_fds(30, WRITES(FDS_TONE));
    double full = amplitude(FDS_HZ);
    assert_pitch(FDS_HZ);
    assert_near(harmonic(FDS_HZ, 9), hypot(FDS_HZ, 2000) / hypot(9 * FDS_HZ, 2000) / 9, 0.002);
    for (unsigned master = 0; master < 4; master++) {
        play_fds(30, WRITES(FDS_TONE, {0x4080, 0xBF}, {0x4089, master}));
        assert_near(amplitude(FDS_HZ) / full, 2.0 / (2 + master), 0.005);
    }
}

/* Each step takes 8 * (speed + 1) * (master speed + 1) cycles. */
TEST(the_fds_envelope_falls_at_its_speed) {
    play_fds(60, WRITES(FDS_TONE, {0x408A, 199}, {0x4080, 27}));
    double end = 32 * 8 * 28 * 200 / CPU_HZ;
    assert_near(rms(end / 2 - 0.02, 0.05) / rms(end / 4 - 0.02, 0.05), 2.0 / 3, 0.03);
    assert_true(rms(end - 0.02, 0.01) > 50 && rms(end + 0.03, 0.05) < 1);
}

/* The pitch is multiplied by 1 + counter * gain / 1024. */
TEST(the_fds_modulator_bends_the_pitch) {
    play_fds(30, WRITES(FDS_TONE, {0x4084, 0x90}, {0x4085, 16}));
    assert_pitch(FDS_HZ * 1.25);
    play_fds(30, WRITES(FDS_TONE, {0x4084, 0xA0}, {0x4085, 0x78}));
    assert_pitch(FDS_HZ * 0.75);
    /* The table's first entry adds 4, twice. Its others add nothing, and the second pass is 2.3 seconds away. */
    Write writes[64] = {FDS_TONE, {0x4084, 0xA0}, {0x4088, 3}};
    size_t count = 5;
    for (unsigned i = 1; i < 32; i++) writes[count++] = (Write){0x4088, 0};
    writes[count++] = (Write){0x4086, 1};
    writes[count++] = (Write){0x4087, 0};
    play_fds(30, writes, count);
    assert_pitch(FDS_HZ * 1.25);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_vrc6_pulse_has_its_pitch_and_each_of_its_duties),
        cmocka_unit_test(the_vrc6_saw_has_14_steps_and_9003_scales_or_halts_it),
        cmocka_unit_test(an_mmc5_pulse_is_the_apus_inverted_and_without_a_sweep),
        cmocka_unit_test(an_mmc5_length_counter_runs_at_240_hz),
        cmocka_unit_test(the_mmc5_dac_is_linear_and_ignores_zero),
        cmocka_unit_test(a_5b_tone_has_its_pitch_and_its_volume_goes_in_steps_of_3_db),
        cmocka_unit_test(the_5b_envelope_has_its_shapes),
        cmocka_unit_test(the_5b_noise_has_a_new_bit_every_32_periods),
        cmocka_unit_test(the_163s_channels_share_its_time_and_its_dac),
        cmocka_unit_test(the_163s_submapper_gives_its_level),
        cmocka_unit_test(the_fds_has_its_pitch_volumes_and_filter),
        cmocka_unit_test(the_fds_envelope_falls_at_its_speed),
        cmocka_unit_test(the_fds_modulator_bends_the_pitch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
