/* A long run keeps a bounded number of checkpoints and keyframes, and a row's Reset lands on its recorder's frame. */
#include <string.h>

#include "core/formats/rom/load.h"
#include "core/replay/playback.h"
#include "core/replay/verify.h"
#include "tests/support/movies.h"

enum { PRG_AT = 16, STARTS = 0x10 };

/* It counts its starts, and then waits for ever. */
static Cartridge *idle_cartridge(void) {
    static uint8_t rom[PRG_AT + KIB(16)] = "NES\x1A\x01";
    memcpy(rom + PRG_AT, "\xE6\x10\x4C\x02\xC0", 6);
    memcpy(rom + sizeof rom - 4, "\x00\xC0", 3);
    return cartridge_load((Span){rom, sizeof rom}, NULL);
}

static void a_long_run_thins_what_it_keeps(void **state) {
    (void)state;
    enum { FRAMES = MAX_KEYFRAMES * KEYFRAME_SPACING + 5000, INTERVAL = 100 };
    Cartridge *cartridge = idle_cartridge();
    Movie movie = must_read(text_span("|..|........|\n"), NULL);
    Verifier *verifier =
        verifier_new(&movie, cartridge, &(Plan){.extra_frames = FRAMES - 1, .checkpoint_interval = INTERVAL}, NULL);
    assert_true(verifier_run(verifier, FRAMES, NULL));
    const Outcome *outcome = verifier_outcome(verifier);

    assert_int_equal(outcome->checkpoint_count, FRAMES / (2 * INTERVAL));
    for (size_t i = 0; i < outcome->checkpoint_count; i++)
        assert_int_equal(outcome->checkpoints[i].frame, (i + 1) * 2 * INTERVAL);
    assert_int_equal(outcome->keyframes.count, FRAMES / (2 * KEYFRAME_SPACING) + 1);
    Playback *playback = playback_new(&movie, cartridge, false, NULL);
    for (size_t i = 0; i < outcome->keyframes.count; i++) {
        assert_true(playback_load(playback, bytes_span(&outcome->keyframes.states[i]), NULL));
        assert_int_equal(console_status(playback_console(playback)).frame, i * 2 * KEYFRAME_SPACING);
    }
    playback_free(playback);
    verifier_free(verifier);
    movie_free(&movie);
    cartridge_free(cartridge);
}

static unsigned frame_of_reset(const char *profile) {
    Cartridge *cartridge = idle_cartridge();
    Movie movie = must_read(text_span("|..|........|\n|..|........|\n|.r|........|\n"), NULL);
    movie_set_profile(&movie, profile);
    movie.start.profile.ram_init = RAM_ZEROS;
    Playback *playback = playback_new(&movie, cartridge, false, NULL);
    unsigned frame = 0;
    for (; frame < 9 && console_ram(playback_console(playback))[STARTS] < 2; frame++) playback_step(playback, false);
    playback_free(playback);
    movie_free(&movie);
    cartridge_free(cartridge);
    return frame;
}

static void neshawk_and_mesen_reset_a_frame_after_the_row(void **state) {
    (void)state;
    assert_int_equal(frame_of_reset("fceux"), 3);
    assert_int_equal(frame_of_reset("quicknes"), 3);
    assert_int_equal(frame_of_reset("neshawk"), 4);
    assert_int_equal(frame_of_reset("mesen"), 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_run_thins_what_it_keeps),
        cmocka_unit_test(neshawk_and_mesen_reset_a_frame_after_the_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
