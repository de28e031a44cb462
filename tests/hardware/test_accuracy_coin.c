/* Chris Siebert's AccuracyCoin: 141 tests that pass on a real console. */
#include <limits.h>
#include <stdio.h>

#include "tests/support/machine.h"

enum { RUNNING = 0x35, TOTAL = 0x37, PASSED = 0x38, SKIPPED = 0x3F, RESULTS = 0x400, RESULT_FAILED = 2 };
enum { START_FRAME = 120, START_HELD = 5, TIME_LIMIT = 6000, TALLY_FRAMES = 30, TESTS = 141 };

static void run(bool reference) {
    need_corpus("AccuracyCoin");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/AccuracyCoin/AccuracyCoin.nes", corpus_root());
    Machine machine = machine_open_file(path, (ConsoleOptions){.reference = reference});
    const uint8_t *ram = console_ram(machine.console);
    for (unsigned frame = 0, idle = 0;
         frame < TIME_LIMIT && (frame < 2 * START_FRAME || ram[RUNNING] || ++idle < TALLY_FRAMES); frame++)
        console_run_frame(machine.console, frame - START_FRAME < START_HELD ? BUTTON_START : 0, false);
    for (unsigned at = RESULTS; at < RESULTS + 0x100; at++)
        if (ram[at] % 4 == RESULT_FAILED) print_error("the test at $%04X fails with code %u\n", at, ram[at] / 4);
    print_message("%u of %u\n", ram[PASSED], ram[TOTAL]);
    assert_int_equal(ram[TOTAL], TESTS);
    assert_int_equal(ram[PASSED], TESTS);
    assert_int_equal(ram[SKIPPED], 0);
    machine_close(&machine);
}

static void all_pass_with_the_fast_paths(void **state) {
    (void)state;
    run(false);
}

__attribute__((unused)) static void all_pass_without_them(void **state) {
    (void)state;
    run(true);
}

int main(int argc, char **argv) {
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_pass_with_the_fast_paths),
#ifndef __SANITIZE_ADDRESS__ /* under which it takes a minute; the differential tests run the reference there */
        cmocka_unit_test(all_pass_without_them),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
