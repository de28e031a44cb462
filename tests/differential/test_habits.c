/* Programs with the habits of cartridge-era games, and public demos of raster effects, behave the same with every
 * shortcut and without. */
#include <stdio.h>

#include "core/formats/rom/load.h"
#include "tests/support/lockstep.h"
#include "tests/support/play.h"

static void compare(const char *path, ConsoleOptions options, unsigned skipped, unsigned frames) {
    Bytes rom = read_file("%s", path);
    Lockstep lockstep = lockstep_open(bytes_span(&rom), options, path);
    unsigned frame = 0;
    for (; frame < skipped; frame++) lockstep_skip(&lockstep, &(Input){aimless_input(frame)}, 1);
    for (; frame < skipped + frames; frame++) lockstep_frame(&lockstep, aimless_input(600 + 8 * frame));
    lockstep_close(&lockstep);
    bytes_free(&rom);
}

static void each_habit(void **state) {
    (void)state;
    static const char *const NAMES[] = {HABITS};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        char path[4096];
        snprintf(path, sizeof path, "%s/tests/habits/%s.nes", BUILD_DIR, NAMES[i]);
        compare(path, (ConsoleOptions){0}, 0, effort(24, 600));
        compare(path, (ConsoleOptions){.region = REGION_PAL}, 8, effort(4, 100));
        compare(path, (ConsoleOptions){.profile = *profile_find("fceux")}, 8, effort(4, 100));
    }
}

static void each_demo(void **state) {
    (void)state;
    static const char *const FOLDERS[] = {"nes-test-roms/other", "nes-test-roms/full_palette", "nes-test-roms/scanline",
                                          "nes-test-roms/window5"};
    need_corpus("nes-test-roms");
    unsigned demos = 0;
    for (size_t i = 0; i < 2 * COUNT_OF(FOLDERS); i++) {
        FileList files = corpus_files(FOLDERS[i / 2], i % 2 ? ".nes" : ".NES");
        for (size_t n = 0; n < files.count; n++) {
            Bytes rom = read_file("%s", files.paths[n]);
            Cartridge *cartridge = cartridge_load(bytes_span(&rom), NULL);
            if (cartridge) compare(files.paths[n], (ConsoleOptions){0}, 200, effort(6, 400));
            demos += cartridge != NULL;
            cartridge_free(cartridge);
            bytes_free(&rom);
        }
        file_list_free(&files);
    }
    assert_true(demos >= 60);
}

int main(int argc, char **argv) {
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_habit), cmocka_unit_test(each_demo)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
