/* Each input device behaves the same with every shortcut and without, drawn or not, and across forks and savestates. */
#include <stdio.h>

#include "tests/support/devices.h"
#include "tests/support/lockstep.h"
#include "tests/support/random_program.h"

static void play(Span rom, ConsoleOptions options, const char *name, unsigned skipped, unsigned frames, uint64_t dice) {
    Lockstep lockstep = lockstep_open(rom, options, name);
    for (unsigned frame = 0; frame < skipped; frame++) lockstep_skip(&lockstep, &(Input){0}, 1);
    for (unsigned frame = 0; frame < frames; frame++) {
        Input others = (random_below(&dice, 2) ? INPUT_MICROPHONE : 0) | (random_below(&dice, 100) ? 0 : INPUT_RESET);
        lockstep_frame(&lockstep, random_input(&options, &dice) | others);
    }
    lockstep_close(&lockstep);
}

static void in_every_combination_under_random_programs(void **state) {
    (void)state;
    static const Region REGIONS[] = {REGION_NTSC, REGION_NTSC, REGION_PAL, REGION_DENDY};
    size_t profiles = 1;
    while (PROFILES[profiles].name) profiles++;
    ConsoleOptions options = {0};
    for (unsigned n = 0; nth_devices(n, &options); n++) {
        char name[64];
        snprintf(name, sizeof name, "combination %u", n);
        options.region = REGIONS[n % COUNT_OF(REGIONS)];
        options.profile = PROFILES[n % 3 ? 0 : n / 3 % profiles].profile;
        Bytes rom = random_program(n, (RandomBoard){.mapper = 4});
        play(bytes_span(&rom), options, name, RANDOM_PROGRAM_START_FRAMES, effort(5, 40), n);
        bytes_free(&rom);
    }
}

/* Random programs seldom read the ports. These programs read them all the time. */
static void under_the_programs_that_test_them(void **state) {
    (void)state;
    static const struct {
        const char *name;
        unsigned frames;
    } PROGRAMS[] = {{"zapper", 150},  {"zapper_vs", 60},     {"paddle", 8},        {"paddle_famicom", 8},
                    {"power_pad", 4}, {"family_trainer", 4}, {"expansion_pads", 4}};
    for (size_t i = 0; i < COUNT_OF(PROGRAMS); i++) {
        Bytes rom = read_file(BUILD_DIR "/tests/programs/%s.ntsc.nes", PROGRAMS[i].name);
        Machine machine = machine_open(bytes_span(&rom), (ConsoleOptions){0});
        ConsoleOptions options = {0};
        options.devices = devices_of_header(cartridge_header(machine.cartridge), &options.four_score);
        play(bytes_span(&rom), options, PROGRAMS[i].name, 0, PROGRAMS[i].frames, i);
        machine_close(&machine);
        bytes_free(&rom);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_every_combination_under_random_programs),
        cmocka_unit_test(under_the_programs_that_test_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
