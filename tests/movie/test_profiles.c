/* What each profile changes, and that no shortcut of the core minds. tests/fceux holds FCEUX's against FCEUX. */
#include <stdio.h>
#include <string.h>

#include "core/formats/state/state.h"
#include "core/machine/console/memory.h"
#include "tests/support/lockstep.h"
#include "tests/support/random_program.h"

enum { COUNTED = 0x10, PAD = 0x11, PRG_AT = 16, VECTORS_AT = PRG_AT + KIB(16) - 6 };

/* NROM with that code at $C000, and an NMI that counts itself. */
static Machine open_program(const char *profile, const char *code, size_t size) {
    static uint8_t rom[PRG_AT + KIB(16)] = "NES\x1A\x01";
    memcpy(rom + PRG_AT, code, size);
    memcpy(rom + PRG_AT + 0x100, (uint8_t[]){0xE6, 0x10, 0x40}, 3);
    memcpy(rom + VECTORS_AT, (uint8_t[]){0x00, 0xC1, 0x00, 0xC0, 0x00, 0xC1}, 6);
    ConsoleOptions options = {.profile = *profile_find(profile)};
    options.profile.ram_init = RAM_ZEROS;
    return machine_open((Span){rom, sizeof rom}, options);
}
#define OPEN(profile, code) open_program(profile, code, sizeof(code) - 1)

static unsigned frames_until_counted(Machine machine) {
    unsigned frames = 0;
    for (; frames < 10 && !console_ram(machine.console)[COUNTED]; frames++)
        console_run_frame(machine.console, 0, false);
    machine_close(&machine);
    return frames;
}

/* The same run has its first press a row later in FCEUX's file than in NesHawk's (Joust and Battletoads in the corpus).
 * QuickNES starts with the flag already set. */
static void the_first_vblank_comes_in_the_recorders_frame(void **state) {
    (void)state;
    static const struct {
        const char *profile;
        unsigned at_once, after_clearing;
    } CASES[] = {{"default", 2, 2}, {"console", 2, 2},  {"fceux", 3, 3}, {"fceux_new_ppu", 3, 3},
                 {"neshawk", 2, 2}, {"quicknes", 1, 2}, {"mesen", 1, 1}};
#define WAIT_AND_COUNT "\x2C\x02\x20\x10\xFB\xE6\x10\xD0\xFE"
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_int_equal(frames_until_counted(OPEN(CASES[i].profile, WAIT_AND_COUNT)), CASES[i].at_once);
        assert_int_equal(frames_until_counted(OPEN(CASES[i].profile, "\xEA\x2C\x02\x20" WAIT_AND_COUNT)),
                         CASES[i].after_clearing);
    }
}

static void a_consoles_ppu_ignores_writes_until_it_has_warmed_up(void **state) {
    (void)state;
#define ENABLE_NMI "\xA9\x80\x8D\x00\x20\xD0\xFE"
    assert_int_equal(frames_until_counted(OPEN("default", ENABLE_NMI)), 2);
    assert_int_equal(frames_until_counted(OPEN("console", ENABLE_NMI)), 10);
}

/* The program strobes and reads A for ever, and counts the reads that find it released. */
static unsigned stale_reads(const char *profile) {
    Machine machine = OPEN(profile, "\xA2\x01\x8E\x16\x40\x8C\x16\x40\xAD\x16\x40\x4A\xB0\xF4\xE6\x11\x90\xF0");
    for (int i = 0; i < 3; i++) console_run_frame(machine.console, 0, false);
    uint8_t before = console_ram(machine.console)[PAD];
    console_run_frame(machine.console, BUTTON_A, false);
    uint8_t stale = console_ram(machine.console)[PAD] - before;
    machine_close(&machine);
    return stale;
}

static void mesens_rows_take_over_a_line_after_our_frames_begin(void **state) {
    (void)state;
    assert_in_range(stale_reads("default"), 0, 1);
    assert_in_range(stale_reads("mesen"), 4, 6); /* 114 cycles, at 24 a pass */
}

/* NesHawk's first frame has 241 * 341 - 4 dots, which is 27,392 cycles. We count one more for the reset sequence. */
static void neshawks_frames_end_at_vblank(void **state) {
    (void)state;
    enum { FIRST_FRAME = 27392 + 1, LONGEST_OVERRUN = 3 };
    Machine machine = OPEN("neshawk", "\x4C\x00\xC0");
    console_run_frame(machine.console, 0, false);
    assert_in_range(console_status(machine.console).cycle, FIRST_FRAME, FIRST_FRAME + LONGEST_OVERRUN);
    machine_close(&machine);
    assert_in_range(stale_reads("neshawk"), 0, 1);
}

static void quicknes_fills_the_cartridges_ram(void **state) {
    (void)state;
    Machine machine = OPEN("quicknes", "\x02");
    assert_int_equal(memory_peek(machine.console, 0x7000), 0xFF);
    machine_close(&machine);
}

static void each_profile_is_known_by_its_fields_whatever_its_ram(void **state) {
    (void)state;
    for (const NamedProfile *row = PROFILES; row->name; row++) {
        Profile profile = row->profile;
        profile.ram_init = RAM_SEEDED;
        assert_string_equal(profile_name(&profile), row->name);
        assert_false(profile_equal(&profile, &row->profile));
    }
}

static void a_state_carries_its_profiles_name_and_quirks(void **state) {
    (void)state;
    Bytes rom = random_program(1, (RandomBoard){0}), file = {0};
    ConsoleOptions options = {.profile = *profile_find("fceux")};
    options.profile.quirks = profile_find("mesen")->quirks;
    Machine saved = machine_open(bytes_span(&rom), options),
            loaded = machine_open(bytes_span(&rom), (ConsoleOptions){0});
    assert_true(state_save(saved.console, false, &file, NULL) && state_load(loaded.console, bytes_span(&file), NULL));
    Profile profile = console_options(loaded.console).profile;
    assert_string_equal(profile_name(&profile), "fceux");
    assert_int_equal(profile.quirks, options.profile.quirks);
    machine_close(&saved);
    machine_close(&loaded);
    bytes_free(&rom);
    bytes_free(&file);
}

static void shortcuts_change_nothing_with_whole_instructions_in_any_region_or_after_reset(void **state) {
    (void)state;
    for (const NamedProfile *row = PROFILES + 1; row->name; row++) {
        for (uint64_t seed = 0;
             seed < (profile_has(&row->profile, QUIRK_DMA_BETWEEN_INSTRUCTIONS) ? effort(8, 200) : 0); seed++) {
            char name[64];
            snprintf(name, sizeof name, "%s, seed %u", row->name, (unsigned)seed);
            Bytes rom = random_program(seed + 77 * (row - PROFILES), (RandomBoard){.mapper = seed % 2 ? 4 : 1});
            Region region = seed % 4 == 3 ? REGION_PAL : seed % 16 == 6 ? REGION_DENDY : REGION_NTSC;
            Lockstep lockstep =
                lockstep_open(bytes_span(&rom), (ConsoleOptions){.region = region, .profile = row->profile}, name);
            uint64_t dice = seed;
            for (unsigned frame = 0; frame < 36; frame++)
                lockstep_frame(&lockstep, random_below(&dice, 65536) | (frame == 31 ? INPUT_RESET << seed % 2 : 0));
            lockstep_close(&lockstep);
            bytes_free(&rom);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_first_vblank_comes_in_the_recorders_frame),
        cmocka_unit_test(a_consoles_ppu_ignores_writes_until_it_has_warmed_up),
        cmocka_unit_test(mesens_rows_take_over_a_line_after_our_frames_begin),
        cmocka_unit_test(neshawks_frames_end_at_vblank),
        cmocka_unit_test(quicknes_fills_the_cartridges_ram),
        cmocka_unit_test(each_profile_is_known_by_its_fields_whatever_its_ram),
        cmocka_unit_test(a_state_carries_its_profiles_name_and_quirks),
        cmocka_unit_test(shortcuts_change_nothing_with_whole_instructions_in_any_region_or_after_reset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
