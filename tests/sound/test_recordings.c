/* The sound of whole programs: blargg's mixer tests, random programs, and the demo game across forks and states. */
#include "core/formats/rom/load.h"
#include "core/formats/state/state.h"
#include "tests/support/machine.h"
#include "tests/support/random_program.h"

#include <math.h>
#include <string.h>

static Cartridge *open_cartridge(Bytes file) {
    Cartridge *cartridge = cartridge_load(bytes_span(&file), NULL);
    bytes_free(&file);
    assert_non_null(cartridge);
    return cartridge;
}

static Console *start(const Cartridge *cartridge, bool audio, bool reference) {
    ConsoleOptions options = console_defaults(cartridge);
    options.audio = audio;
    options.reference = reference;
    Console *console = console_new(cartridge, &options, NULL);
    assert_non_null(console);
    return console;
}

/* The root mean square of the last frame's samples. */
static double loudness(const Console *console) {
    size_t count;
    const int16_t *samples = console_audio(console, &count);
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += samples[i] * samples[i];
    return sqrt(sum / count);
}

/* The loudest fifth of a second between a mixer test's two beeps, in decibels from the beep. The margins leave out
 * the pauses next to the beeps, and the click with which the tones stop. */
static double loudest_between_beeps(const char *name) {
    enum { MAX_FRAMES = 1200, BEEP = 1500, MARGIN = 20, SPAN = 12 };
    Cartridge *cartridge = open_cartridge(read_file("%s/nes-test-roms/apu_mixer/%s.nes", corpus_root(), name));
    Console *console = start(cartridge, true, false);
    double frames[MAX_FRAMES] = {0}, beep = 0, loudest = 0;
    unsigned beep_end = 0, frame = 0;
    for (; frame < MAX_FRAMES; frame++) {
        console_run_frame(console, 0, false);
        frames[frame] = loudness(console);
        if (frames[frame] < BEEP) continue;
        if (beep_end && frame > beep_end + 1) break;
        beep = fmax(beep, frames[frame]);
        beep_end = frame;
    }
    console_free(console);
    cartridge_free(cartridge);
    assert_in_range(frame, beep_end + 250, MAX_FRAMES - 1);
    for (unsigned first = beep_end + MARGIN; first + SPAN < frame - MARGIN; first++) {
        double power = 0;
        for (unsigned i = first; i < first + SPAN; i++) power += frames[i] * frames[i] / SPAN;
        loudest = fmax(loudest, sqrt(power));
    }
    double decibels = 20 * log10(loudest / beep);
    print_message("%s: %.1f dB\n", name, decibels);
    return decibels;
}

/* Each plays a tone against its inverse on the DMC, whose coarse steps limit how well they cancel. Pulses that are 5%
 * too loud leave -22 dB. */
static void the_mixer_tests_cancel_to_near_silence(void **state) {
    (void)state;
    need_corpus("nes-test-roms");
    assert_true(loudest_between_beeps("square") < -27);
    assert_true(loudest_between_beeps("triangle") < -27);
    assert_true(loudest_between_beeps("dmc") < -27);
}

static void assert_same_sound(const Console *a, const Console *b) {
    size_t a_count, b_count;
    const int16_t *a_samples = console_audio(a, &a_count), *b_samples = console_audio(b, &b_count);
    assert_int_equal(a_count, b_count);
    assert_memory_equal(a_samples, b_samples, a_count * sizeof *a_samples);
}

/* A cartridge that writes random values to the APU's registers, with a random wait after each. */
static Cartridge *random_music(uint64_t seed) {
    uint8_t file[16 + KIB(16)] = {'N', 'E', 'S', 0x1A, 1}, *prg = file + 16, *code = prg;
    for (int i = 0; i < 1600; i++, code += 10) {
        uint8_t address = random_below(&seed, 0x18), value = random_below(&seed, 256), wait = random_below(&seed, 256);
        /* lda #value, sta $40xx, ldx #wait, dex, bne */
        memcpy(code, (uint8_t[]){0xA9, value, 0x8D, address, 0x40, 0xA2, wait, 0xCA, 0xD0, 0xFD}, 10);
    }
    memcpy(code, (uint8_t[]){0x4C, 0x00, 0xC0}, 3);
    prg[0x3FFD] = 0xC0;
    Cartridge *cartridge = cartridge_load((Span){file, sizeof file}, NULL);
    assert_non_null(cartridge);
    return cartridge;
}

static void sound_changes_no_state_and_shortcuts_change_no_sound(void **state) {
    (void)state;
    for (unsigned seed = 0; seed < effort(12, 400); seed++) {
        Cartridge *cartridge = random_music(seed);
        Console *fast = start(cartridge, true, false), *plain = start(cartridge, true, true);
        Console *silent = start(cartridge, false, false), *consoles[3] = {fast, plain, silent};
        double loudest = 0;
        for (unsigned frame = 0; frame < 30; frame++) {
            Input input = frame == 15 ? INPUT_RESET : frame == 22 ? INPUT_POWER : 0;
            for (size_t i = 0; i < 3; i++) console_run_frame(consoles[i], input, false);
            assert_same_state(plain, fast, "with shortcuts");
            assert_same_sound(fast, plain);
            assert_same_state(silent, fast, "with sound");
            loudest = fmax(loudest, loudness(fast));
        }
        assert_true(loudest > 1000);
        for (size_t i = 0; i < 3; i++) console_free(consoles[i]);
        cartridge_free(cartridge);
    }
}

static void a_fork_sounds_the_same_and_a_state_sounds_the_same_wherever_it_is_loaded(void **state) {
    (void)state;
    Cartridge *demo = open_cartridge(read_file(BUILD_DIR "/demo.nes"));
    Console *original = start(demo, true, false), *fresh = start(demo, true, false), *used = start(demo, true, false);
    for (unsigned frame = 0; frame < 50; frame++) console_run_frame(original, 0, false);
    for (unsigned frame = 0; frame < 90; frame++) console_run_frame(used, BUTTON_A, false);
    Console *fork = console_fork(original, NULL);
    assert_non_null(fork);
    Bytes file = {0};
    assert_true(state_save(original, false, &file, NULL));
    assert_true(state_load(fresh, bytes_span(&file), NULL) && state_load(used, bytes_span(&file), NULL));

    Console *consoles[4] = {original, fork, fresh, used};
    for (unsigned frame = 0; frame < 30; frame++) {
        for (size_t i = 0; i < 4; i++) console_run_frame(consoles[i], 0, false);
        assert_same_sound(original, fork);
        assert_same_sound(fresh, used);
        size_t original_count, loaded_count;
        console_audio(original, &original_count);
        console_audio(fresh, &loaded_count);
        assert_int_equal(loaded_count, original_count);
        assert_true(loudness(fresh) > loudness(original) / 2);
    }
    bytes_free(&file);
    for (size_t i = 0; i < 4; i++) console_free(consoles[i]);
    cartridge_free(demo);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mixer_tests_cancel_to_near_silence),
        cmocka_unit_test(sound_changes_no_state_and_shortcuts_change_no_sound),
        cmocka_unit_test(a_fork_sounds_the_same_and_a_state_sounds_the_same_wherever_it_is_loaded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
