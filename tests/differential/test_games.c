/* Games behave the same with every shortcut and without. */
#include "tests/support/lockstep.h"
#include "tests/support/play.h"

enum { FRAMES = 3600, STRETCH = 600 };

/* Plays the whole time, and compares the first `compared` frames of each stretch. */
static void play(const char *path, unsigned compared) {
    Input inputs[FRAMES];
    for (unsigned frame = 0; frame < FRAMES; frame++) inputs[frame] = aimless_input(frame);
    Bytes rom = read_file("%s", path);
    Lockstep lockstep = lockstep_open(bytes_span(&rom), (ConsoleOptions){.region = REGION_NTSC}, path);
    for (unsigned start = 0; start < FRAMES; start += STRETCH) {
        for (unsigned frame = start; frame < start + compared; frame++) lockstep_frame(&lockstep, inputs[frame]);
        lockstep_skip(&lockstep, inputs + start + compared, STRETCH - compared);
    }
    lockstep_close(&lockstep);
    bytes_free(&rom);
}

static void the_demo(void **state) {
    (void)state;
    play(BUILD_DIR "/demo.nes", effort(60, STRETCH));
}

static void every_game_of_the_corpus(void **state) {
    (void)state;
    need_corpus("nes-games");
    FileList games = corpus_files("nes-games", ".nes");
    assert_true(games.count > 0);
    for (size_t i = 0; i < games.count; i++) play(games.paths[i], effort(6, 100));
    file_list_free(&games);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_demo), cmocka_unit_test(every_game_of_the_corpus)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
