/* The state file, as docs/state-file.md describes it. tests/differential shows that a loaded state runs on the same. */
#include <string.h>
#include <zlib.h>

#include "core/formats/state/state.h"
#include "core/machine/console/memory.h"
#include "tests/support/machine.h"
#include "tests/support/random_program.h"

enum { VERSION_AT = 8, RECORDS_AT = 44, CHECKSUM_SIZE = 4 };

static Machine machine;
static Console *untouched;
static Bytes file;

static Machine random_machine(uint64_t seed, Region region) {
    Bytes rom = random_program(seed, (RandomBoard){.mapper = 4, .chr_ram = true});
    Machine opened = machine_open(bytes_span(&rom), (ConsoleOptions){.region = region});
    bytes_free(&rom);
    return opened;
}

static void run(Console *console, unsigned frames) {
    while (frames--) console_run_frame(console, BUTTON_A, true);
}

/* `file` is the state of frame 20, and the console has moved on since. */
static int set_up(void **state) {
    (void)state;
    machine = random_machine(1, REGION_NTSC);
    run(machine.console, 20);
    assert_true(state_save(machine.console, true, &file, NULL));
    run(machine.console, 3);
    untouched = console_fork(machine.console, NULL);
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    console_free(untouched);
    machine_close(&machine);
    bytes_free(&file);
    return 0;
}

static void seal(void) {
    write_le(file.data + file.size - CHECKSUM_SIZE, crc32_z(0, file.data, file.size - CHECKSUM_SIZE), CHECKSUM_SIZE);
}

/* Where the numbers of the record of that name begin. */
static uint8_t *numbers_of(const char *name) {
    char head[64] = {(char)strlen(name)};
    memcpy(head + 1, name, strlen(name) + 1);
    uint8_t *found = memmem(file.data, file.size, head, strlen(head));
    assert_non_null(found);
    return found + strlen(head) + 5;
}

static void assert_refused(Span bytes, ErrorKind kind, const char *mention) {
    Error error = {0};
    assert_false(state_load(machine.console, bytes, &error));
    assert_int_equal(error.kind, kind);
    if (!strstr(error.detail, mention)) fail_msg("\"%s\" does not mention %s", error.detail, mention);
    assert_same_state(untouched, machine.console, "refused");
    assert_same_picture(untouched, machine.console, "refused");
}

static void numbers_are_little_endian_under_their_names(void **state) {
    (void)state;
    assert_memory_equal(file.data, "FAMIDSTA\1\0\0\0", 12);
    assert_memory_equal(file.data + RECORDS_AT, "\5frame\10\1\0\0\0\24\0\0\0\0\0\0\0", 19);
}

static void loading_and_saving_again_gives_the_same_bytes(void **state) {
    (void)state;
    Bytes again = {0};
    assert_true(state_load(machine.console, bytes_span(&file), NULL));
    assert_true(state_save(machine.console, true, &again, NULL));
    assert_int_equal(again.size, file.size);
    assert_memory_equal(again.data, file.data, file.size);
    bytes_free(&again);
}

static void the_region_comes_from_the_file(void **state) {
    (void)state;
    Machine pal = random_machine(1, REGION_PAL);
    assert_true(state_load(pal.console, bytes_span(&file), NULL));
    run(pal.console, 3);
    assert_same_state(untouched, pal.console, "loaded into a PAL console");
    machine_close(&pal);
}

static void another_roms_state_is_a_conflict(void **state) {
    (void)state;
    Machine other = random_machine(2, REGION_NTSC);
    Bytes theirs = {0};
    assert_true(state_save(other.console, true, &theirs, NULL));
    assert_refused(bytes_span(&theirs), ERROR_CONFLICT, "ROM");
    bytes_free(&theirs);
    machine_close(&other);
}

static void a_file_cut_short_or_changed_is_refused(void **state) {
    (void)state;
    for (size_t size = 0; size < file.size; size += 1 + size / 8)
        assert_refused((Span){file.data, size}, ERROR_REFUSED, "damaged");
    for (size_t at = 0; at < file.size; at += 1 + at / 8) {
        file.data[at] ^= 0x10;
        assert_refused(bytes_span(&file), ERROR_REFUSED, "damaged");
        file.data[at] ^= 0x10;
    }
}

static void a_value_out_of_range_is_refused_by_name(void **state) {
    (void)state;
    *numbers_of("ppu.fine_x") = 8;
    seal();
    assert_refused(bytes_span(&file), ERROR_REFUSED, "ppu.fine_x");
}

static void clocks_that_disagree_are_refused(void **state) {
    (void)state;
    write_le(numbers_of("ppu.dots"), 0, 8);
    seal();
    assert_refused(bytes_span(&file), ERROR_REFUSED, "ppu.dots");
}

static void a_newer_version_is_refused_as_such(void **state) {
    (void)state;
    file.data[VERSION_AT] = 200;
    seal();
    assert_refused(bytes_span(&file), ERROR_REFUSED, "version 200");
}

static void another_emulators_state_is_recognised(void **state) {
    (void)state;
    assert_refused((Span){(const uint8_t *)"MSS", 3}, ERROR_REFUSED, "another emulator");
}

/* Whatever passes the checks must then run, and save again. */
static void no_sealed_change_can_wedge_the_console(void **state) {
    (void)state;
    uint64_t dice = 7;
    size_t first = numbers_of("board_cycle") - file.data, end = numbers_of("prg_ram") - file.data;
    unsigned loaded = 0;
    for (unsigned round = 0; round < effort(3000, 200000); round++) {
        uint8_t *byte = file.data + first + random_below(&dice, end - first), before = *byte;
        *byte = random_below(&dice, 256);
        seal();
        if (state_load(machine.console, bytes_span(&file), NULL)) {
            run(machine.console, 1);
            Bytes next = {0};
            Error error = {0};
            assert_true(state_save(machine.console, false, &next, NULL));
            if (!state_load(machine.console, bytes_span(&next), &error)) fail_msg("%s", error.detail);
            bytes_free(&next);
            loaded++;
        }
        *byte = before;
    }
    assert_true(loaded > 0);
}

static void a_jam_is_reported_until_reset(void **state) {
    (void)state;
    uint8_t rom[16 + KIB(16)] = {'N', 'E', 'S', 0x1A, 1, [16] = 0x02, [16 + 0x3FFD] = 0x80};
    Machine jammed = machine_open((Span){rom, sizeof rom}, (ConsoleOptions){0});
    run(jammed.console, 2);
    assert_true(console_status(jammed.console).jammed);
    assert_int_equal(console_status(jammed.console).frame, 2);
    console_reset(jammed.console);
    assert_false(console_status(jammed.console).jammed);
    machine_close(&jammed);
}

#define WITH_FILE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FILE(numbers_are_little_endian_under_their_names),
        WITH_FILE(loading_and_saving_again_gives_the_same_bytes),
        WITH_FILE(the_region_comes_from_the_file),
        WITH_FILE(another_roms_state_is_a_conflict),
        WITH_FILE(a_file_cut_short_or_changed_is_refused),
        WITH_FILE(a_value_out_of_range_is_refused_by_name),
        WITH_FILE(clocks_that_disagree_are_refused),
        WITH_FILE(a_newer_version_is_refused_as_such),
        WITH_FILE(another_emulators_state_is_recognised),
        WITH_FILE(no_sealed_change_can_wedge_the_console),
        cmocka_unit_test(a_jam_is_reported_until_reset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
