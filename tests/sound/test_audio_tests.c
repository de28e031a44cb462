/* Brad Smith's nes-audio-tests, and blargg's instruction tests as NSFs. Both are in the corpus. */
#include "core/machine/console/memory.h"
#include "tests/sound/chips.h"

static void play(const char *name, unsigned seconds) {
    Bytes file = read_file("%s/nes-audio-tests/build/%s", corpus_root(), name);
    Machine machine = machine_open(bytes_span(&file), (ConsoleOptions){.audio = true});
    listen(machine.console, 60 * seconds);
    machine_close(&machine);
    bytes_free(&file);
}

/* Each plays the APU's square wave for two seconds, rests for one, and plays the chip's. The cartridges first wait to
 * be swapped, and the disk has to load. The levels are those of the author's survey of real consoles, as the wiki's
 * "NSFe" gives them; the Namco 163's is the middle of its quietest boards'. */
TEST(each_chip_has_its_level) {
    static const struct {
        const char *name;
        double level, tolerance;
    } LEVELS[] = {
        {"db_apu.nsf", -0.2, 0.3}, {"db_vrc6.nsf", 0, 0.1},  {"db_vrc6a.nes", 0, 0.1}, {"db_vrc6b.nes", 0, 0.1},
        {"db_vrc7.nsf", 11, 0.1},  {"db_vrc7.nes", 11, 0.1}, {"db_fds.nsf", 7, 0.1},   {"db_mmc5.nsf", 0, 0.1},
        {"db_mmc5.nes", 0, 0.1},   {"db_n163.nsf", 12, 0.1}, {"db_n163.nes", 12, 0.1}, {"db_5b.nsf", -1.3, 0.1},
        {"db_5b.nes", -1.3, 0.1},  {"db_fds.fds", 7, 0.1},
    };
    need_corpus("nes-audio-tests");
    for (size_t i = 0; i < COUNT_OF(LEVELS); i++) {
        double apu_from = strstr(LEVELS[i].name, ".nes") ? 6.2 : strstr(LEVELS[i].name, ".fds") ? 2.2 : 1.6;
        play(LEVELS[i].name, apu_from + 5);
        double level = decibels(rms(apu_from + 3, 1) / rms(apu_from, 1));
        print_message("%s: %.2f dB\n", LEVELS[i].name, level);
        assert_near(level, LEVELS[i].level, LEVELS[i].tolerance);
        assert_true(amplitude_at(440.2, apu_from + 3) > rms(apu_from + 3, 1));
    }
}

TEST(the_163_plays_its_longest_waves) {
    static const unsigned LENGTHS[] = {16, 32, 48, 64, 96, 128, 192, 224, 240, 248, 252, 256};
    need_corpus("nes-audio-tests");
    play("test_n163_longwave.nsf", 17);
    for (size_t i = 0; i < COUNT_OF(LENGTHS); i++) {
        double hz = 440.0 * 16 / LENGTHS[i], at = 4.6 + i;
        assert_true(amplitude_at(hz, at) > 10 * amplitude_at(hz / 2, at));
    }
}

/* Their sources name the tones. A triangle at 1,100 Hz means a failure. */
TEST(the_nsf2_programs_play_their_tones) {
    need_corpus("nes-audio-tests");
    play("nsf2_init_play.nsf", 1);
    assert_true(amplitude(250) > 100 && rms(0.1, 0.5) > 1300 && amplitude(1118.6) < 100);
    play("nsf2_init_no_play.nsf", 1);
    assert_true(amplitude(250) > 100 && amplitude(100) < 5 && amplitude(1118.6) < 100);
    static const double MELODY[] = {450, 240, 270, 300, 180, 360, 400, 320, 160};
    play("nsf2_irq.nsf", COUNT_OF(MELODY));
    for (size_t i = 0; i < COUNT_OF(MELODY); i++)
        assert_true(amplitude_at(MELODY[i], i + 0.3) > 500 && amplitude_at(MELODY[i] + 60, i + 0.3) < 20);
}

/* Each leaves its result at $6000, after the signature DE B0 61. */
TEST(the_instruction_tests_pass_as_nsfs) {
    need_corpus("nes-test-roms");
    FileList files = corpus_files("nes-test-roms/nes_instr_test", ".nsf");
    assert_int_equal(files.count, 11);
    for (size_t i = 0; i < files.count; i++) {
        Machine machine = machine_open_file(files.paths[i], (ConsoleOptions){0});
        for (unsigned frame = 0; frame < 400; frame++) console_run_frame(machine.console, 0, false);
        uint8_t result[4];
        assert_true(memory_read(machine.console, SPACE_PRG_RAM, 0, sizeof result, result, NULL));
        assert_memory_equal(result, ((uint8_t[]){0, 0xDE, 0xB0, 0x61}), sizeof result);
        machine_close(&machine);
    }
    file_list_free(&files);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_chip_has_its_level),
        cmocka_unit_test(the_163_plays_its_longest_waves),
        cmocka_unit_test(the_nsf2_programs_play_their_tones),
        cmocka_unit_test(the_instruction_tests_pass_as_nsfs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
