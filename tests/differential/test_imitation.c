/* The imitation of emulators that run an instruction at a time gives the same with every shortcut and without. */
#include <stdio.h>

#include "tests/support/lockstep.h"
#include "tests/support/random_program.h"

static void shortcuts_change_nothing_on_any_board_in_any_region_or_after_reset(void **state) {
    enum { FRAMES = 20, BUTTON_FRAME = 12 };
    static const uint16_t MAPPERS[] = {4, 1, 4, 5, 4, 9, 7};
    const char *profile = *state;
    for (uint64_t seed = 0; seed < effort(14, 600); seed++) {
        char name[64];
        snprintf(name, sizeof name, "%s, seed %u", profile, (unsigned)seed);
        Bytes rom = random_program(seed, (RandomBoard){.mapper = MAPPERS[seed % COUNT_OF(MAPPERS)]});
        Region region = seed % 4 == 3 ? REGION_PAL : seed % 16 == 6 ? REGION_DENDY : REGION_NTSC;
        ConsoleOptions options = {.region = region, .profile = *profile_find(profile)};
        Lockstep lockstep = lockstep_open(bytes_span(&rom), options, name);
        lockstep_skip(&lockstep, (Input[RANDOM_PROGRAM_START_FRAMES]){0}, RANDOM_PROGRAM_START_FRAMES);
        uint64_t dice = seed;
        for (unsigned frame = 0; frame < FRAMES; frame++)
            lockstep_frame(&lockstep,
                           random_below(&dice, 65536) | (frame == BUTTON_FRAME ? INPUT_RESET << seed % 2 : 0));
        lockstep_close(&lockstep);
        bytes_free(&rom);
    }
}

#define UNDER(profile) \
    { profile, shortcuts_change_nothing_on_any_board_in_any_region_or_after_reset, .initial_state = (profile) }

int main(int argc, char **argv) {
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {UNDER("fceux"), UNDER("fceux_new_ppu"), UNDER("quicknes")};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
