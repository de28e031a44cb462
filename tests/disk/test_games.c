/* Disks that boot through the tests' own BIOS. Each frame is compared with the reference, and with a console that is
 * forked or saved and loaded after it. */
#include "core/formats/battery/battery.h"
#include "core/machine/console/memory.h"
#include "tests/disk/disks.h"
#include "tests/support/lockstep.h"

enum { ERROR_NO_DISK = 0x01, ERROR_WRONG_SIDE = 0x07, MOST_FRAMES = 400 };

static Lockstep game;

static const uint8_t *ram(void) {
    return console_ram(game.reference.console);
}

static void wait_until_playing(void) {
    unsigned frame = 0;
    for (unsigned steady = 0; steady < 3; frame++) {
        assert_true(frame < MOST_FRAMES);
        uint8_t before = ram()[SPLITS];
        lockstep_frame(&game, 0);
        steady = ram()[SPLITS] == (uint8_t)(before + 1) ? steady + 1 : 0;
    }
}

static void boot(void) {
    Bytes file = game_file();
    game = lockstep_open(bytes_span(&file), (ConsoleOptions){0}, "game.fds");
    bytes_free(&file);
    wait_until_playing();
}

/* Returns the BIOS's error number. */
static uint8_t job(Input button) {
    uint8_t before = ram()[JOBS];
    lockstep_frame(&game, button);
    lockstep_frame(&game, button);
    wait_until_playing();
    assert_int_equal(ram()[JOBS], before + 1);
    return ram()[RESULT];
}

TEST(a_save_is_written_to_the_disk_and_outlasts_the_power) {
    boot();
    assert_memory_equal(ram() + SAVE, "\0no save as yet.", 16);
    assert_int_equal(job(WRITE_SAVE), 0);
    assert_int_equal(job(WRITE_SAVE), 0);
    lockstep_frame(&game, INPUT_POWER);
    assert_memory_not_equal(ram() + SAVE + 1, "no save", 7);
    wait_until_playing();
    assert_memory_equal(ram() + SAVE, "\2no save as yet.", 16);

    Bytes expected = game_file(), saved = {0};
    expected.data[offset_of(&expected, "no save") - 1] = 2;
    assert_true(battery_save(game.reference.console, &saved, NULL));
    assert_same_bytes(saved, ((Span){expected.data + FDS_HEADER, expected.size - FDS_HEADER}));

    /* The cartridge, which all consoles share, has not changed. */
    Console *other = console_new(game.reference.cartridge, &(ConsoleOptions){0}, NULL);
    for (unsigned loaded = 0; loaded < 2; loaded++) {
        for (unsigned frame = 0; frame < 100; frame++) console_run_frame(other, frame ? 0 : INPUT_POWER, false);
        assert_int_equal(console_ram(other)[SAVE], loaded ? 2 : 0);
        assert_true(battery_load(other, bytes_span(&saved), &(RomWarnings){0}, NULL));
    }
    console_free(other);
    bytes_free(&expected);
    bytes_free(&saved);
    lockstep_close(&game);
}

TEST(the_other_side_is_read_by_the_bios_and_by_a_games_own_loader) {
    boot();
    assert_int_equal(job(LOAD_LEVEL), ERROR_WRONG_SIDE);
    lockstep_frame(&game, INPUT_EJECT);
    assert_int_equal(job(LOAD_LEVEL), ERROR_NO_DISK);
    lockstep_frame(&game, input_insert(1));
    assert_int_equal(job(LOAD_LEVEL), 0);
    assert_memory_equal(ram() + LEVEL, "LVL2", 4);
    assert_int_equal(job(READ_SECRET), 0);
    assert_memory_equal(ram() + SECRET, "\4PSST", 5);
    lockstep_close(&game);
}

TEST(a_change_of_sides_leaves_the_drive_empty_for_two_seconds_and_outlasts_the_power) {
    Machine machine = machine_open_file(BUILD_DIR "/tests/disk/game.fds", (ConsoleOptions){0});
    Console *console = machine.console;
    unsigned frames = 0;
    do {
        console_run_frame(console, input_insert(1), false);
        frames++;
    } while (memory_peek(console, 0x4032) & 1 && frames < MOST_FRAMES);
    assert_in_range(frames, 119, 122);
    for (unsigned frame = 0; frame < 100; frame++) console_run_frame(console, frame ? 0 : INPUT_POWER, false);
    assert_memory_not_equal(console_ram(console) + SAVE + 1, "no save", 7);
    console_run_frame(console, INPUT_EJECT, false);
    for (unsigned frame = 0; frame < 100; frame++) console_run_frame(console, input_insert(0), false);
    assert_memory_equal(console_ram(console) + SAVE + 1, "no save", 7);
    machine_close(&machine);
}

static void open_from_corpus(const char *path, unsigned frames) {
    static const Input NOTHING[MOST_FRAMES];
    Bytes file = read_file("%s/%s", corpus_root(), path);
    game = lockstep_open(bytes_span(&file), (ConsoleOptions){0}, path);
    bytes_free(&file);
    lockstep_skip(&game, NOTHING, 80);
    for (unsigned frame = 80; frame < frames; frame++) lockstep_frame(&game, 0);
}

/* It prints a line for each test: its number, then O for a pass or X for a failure. */
TEST(all_21_of_sours_irq_tests_pass) {
    need_corpus("nes-test-roms/fdsirqtests");
    open_from_corpus("nes-test-roms/fdsirqtests/fdsirqtests.fds", 200);
    uint8_t names[30][32];
    assert_true(memory_read(game.reference.console, SPACE_VRAM, 0, sizeof names, *names, NULL));
    for (unsigned test = 0; test < 21; test++) assert_int_equal(names[3 + test][5], 'O');
    lockstep_close(&game);
}

/* It enables the NMI from a boot file, to take over from the BIOS. Its readme: the d-pad moves the cursor. */
TEST(rainwarriors_example_boots_and_its_cursor_moves) {
    need_corpus("NES-ca65-example");
    open_from_corpus("NES-ca65-example/example.fds", 120);
    uint8_t before[4], after[4];
    assert_true(memory_read(game.reference.console, SPACE_OAM, 0, 4, before, NULL));
    for (unsigned frame = 0; frame < 14; frame++) lockstep_frame(&game, frame < 10 ? BUTTON_RIGHT : 0);
    assert_true(memory_read(game.reference.console, SPACE_OAM, 0, 4, after, NULL));
    assert_int_equal(after[0], before[0]);
    assert_int_equal(after[3], before[3] + 10);
    lockstep_close(&game);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_save_is_written_to_the_disk_and_outlasts_the_power),
        cmocka_unit_test(the_other_side_is_read_by_the_bios_and_by_a_games_own_loader),
        cmocka_unit_test(a_change_of_sides_leaves_the_drive_empty_for_two_seconds_and_outlasts_the_power),
        cmocka_unit_test(all_21_of_sours_irq_tests_pass),
        cmocka_unit_test(rainwarriors_example_boots_and_its_cursor_moves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
