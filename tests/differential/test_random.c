/* Random programs behave the same with every shortcut and without. */
#include <stdio.h>
#include <stdlib.h>

#include "core/formats/rom/rom.h"
#include "core/machine/cpu/opcodes.h"
#include "tests/support/lockstep.h"
#include "tests/support/random_program.h"

enum { FRAMES = 16 };

static void run_seeds(RandomBoard board, ConsoleOptions options, unsigned seeds) {
    const char *chosen = getenv("FAMID_SEED");
    uint64_t first = chosen ? strtoull(chosen, NULL, 10) : 0;
    for (uint64_t seed = first; seed < first + seeds; seed++) {
        char name[64];
        snprintf(name, sizeof name, "FAMID_SEED=%llu", (unsigned long long)seed);
        board.chr_ram = seed % 3 == 0;
        Bytes rom = random_program(seed + 1000003ULL * (options.region + options.profile.quirks), board);
        Lockstep lockstep = lockstep_open(bytes_span(&rom), options, name);
        lockstep_skip(&lockstep, (Input[RANDOM_PROGRAM_START_FRAMES]){0}, RANDOM_PROGRAM_START_FRAMES);
        uint64_t dice = seed;
        for (unsigned frame = 0; frame < FRAMES; frame++)
            lockstep_frame(&lockstep, random_below(&dice, 65536) | (random_below(&dice, 200) ? 0 : INPUT_RESET));
        assert_false(console_status(lockstep.reference.console).jammed);
        lockstep_close(&lockstep);
        bytes_free(&rom);
    }
}

static void on_a_board_that_watches_nothing(void **state) {
    (void)state;
    run_seeds((RandomBoard){.mapper = 1}, (ConsoleOptions){.region = REGION_NTSC}, effort(30, 800));
    run_seeds((RandomBoard){.mapper = 3}, (ConsoleOptions){.region = REGION_NTSC}, effort(10, 200));
}

static void on_a_board_that_counts_lines(void **state) {
    (void)state;
    run_seeds((RandomBoard){.mapper = 4}, (ConsoleOptions){.region = REGION_NTSC}, effort(60, 1000));
}

static void on_boards_that_watch_two_tiles(void **state) {
    (void)state;
    run_seeds((RandomBoard){.mapper = 9}, (ConsoleOptions){.region = REGION_NTSC}, effort(10, 300));
    run_seeds((RandomBoard){.mapper = 10}, (ConsoleOptions){.region = REGION_NTSC}, effort(20, 500));
}

static void on_a_board_that_watches_every_fetch(void **state) {
    (void)state;
    run_seeds((RandomBoard){.mapper = 5}, (ConsoleOptions){.region = REGION_NTSC}, effort(40, 1000));
    run_seeds((RandomBoard){.mapper = 5}, (ConsoleOptions){.region = REGION_PAL}, effort(6, 200));
}

static void on_a_board_that_watches_the_idle_bus(void **state) {
    (void)state;
    run_seeds((RandomBoard){.mapper = 96}, (ConsoleOptions){.region = REGION_NTSC}, effort(4, 200));
}

static void from_ram(void **state) {
    (void)state;
    run_seeds((RandomBoard){.in_ram = true}, (ConsoleOptions){.region = REGION_NTSC}, effort(20, 500));
}

static void in_pal(void **state) {
    (void)state;
    run_seeds((RandomBoard){.mapper = 4}, (ConsoleOptions){.region = REGION_PAL}, effort(16, 300));
}

static void in_dendy(void **state) {
    (void)state;
    run_seeds((RandomBoard){.mapper = 4}, (ConsoleOptions){.region = REGION_DENDY}, effort(8, 200));
}

static void under_every_profile(void **state) {
    (void)state;
    for (const NamedProfile *row = PROFILES + 1; row->name; row++)
        run_seeds((RandomBoard){.mapper = 4}, (ConsoleOptions){.profile = row->profile}, effort(4, 100));
}

static void with_each_quirk_alone_and_with_any_set(void **state) {
    (void)state;
    uint64_t dice = 1;
    for (unsigned n = 0; n < QUIRK_COUNT + effort(12, 300); n++) {
        ConsoleOptions options = {0};
        for (Quirk quirk = 0; quirk < QUIRK_COUNT; quirk++)
            options.profile.quirks =
                quirks_with(options.profile.quirks, quirk, n < QUIRK_COUNT ? quirk == n : random_below(&dice, 2));
        run_seeds((RandomBoard){.mapper = 4}, options, effort(1, 8));
    }
}

/* Bytes with no plan at all reach what no sane program does: the ends of pages, code in RAM and in registers, and
 * pointers that wrap. Only the jams are taken out, and most jumps, so that more of it runs. */
static void with_any_bytes_for_code(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < effort(200, 10000); seed++) {
        Bytes rom = random_program(seed, (RandomBoard){.mapper = seed % 2 ? 4 : 7});
        uint64_t dice = seed;
        for (uint8_t *byte = rom.data + ROM_HEADER_SIZE; byte < rom.data + rom.size; byte++) {
            do *byte = random_below(&dice, 256);
            while (OPCODES[*byte].operation == JAM || (OPCODES[*byte].operation >= JMP && random_below(&dice, 16)));
        }
        Lockstep lockstep = lockstep_open(bytes_span(&rom), (ConsoleOptions){0}, "any bytes");
        for (unsigned frame = 0; frame < 2; frame++) lockstep_frame(&lockstep, 0);
        lockstep_close(&lockstep);
        bytes_free(&rom);
    }
}

int main(int argc, char **argv) {
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_a_board_that_watches_nothing),
        cmocka_unit_test(on_a_board_that_counts_lines),
        cmocka_unit_test(on_boards_that_watch_two_tiles),
        cmocka_unit_test(on_a_board_that_watches_every_fetch),
        cmocka_unit_test(on_a_board_that_watches_the_idle_bus),
        cmocka_unit_test(from_ram),
        cmocka_unit_test(in_pal),
        cmocka_unit_test(in_dendy),
        cmocka_unit_test(under_every_profile),
        cmocka_unit_test(with_each_quirk_alone_and_with_any_set),
        cmocka_unit_test(with_any_bytes_for_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
