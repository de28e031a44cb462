/* Each format's reader, on movies written from the formats' descriptions. */
#include "core/formats/movie/start_note.h"
#include "tests/movie/samples.h"

#include <string.h>

static void fm2_rows_give_pads_and_commands(void **state) {
    (void)state;
    Movie movie = must_read(text_span(FM2_HEAD "rerecordCount 12\ncomment author Ann Other\n"
                                               "romChecksum base64:AAECAwQFBgcICQoLDA0ODw==\n"
                                               "|0|R......A|.L....B.||\n|1|   U S  |........||\n"
                                               "|2|........|........||\n|112|........|xxxxxxxx||\n"),
                            NULL);
    assert_string_equal(movie.format, "fm2");
    assert_string_equal(movie.author, "Ann Other");
    assert_int_equal(movie.rerecords, 12);
    assert_string_equal(movie.checksum, "000102030405060708090a0b0c0d0e0f");
    assert_string_equal(profile_name(&movie.start.profile), "fceux");
    assert_rows(movie, 0x4281, INPUT_RESET | BUTTON_UP | BUTTON_SELECT, INPUT_POWER,
                INPUT_COIN1 | INPUT_COIN2 | INPUT_SERVICE | 0xFF00);
}

static void fm2_header_sets_region_four_score_and_ram(void **state) {
    (void)state;
    Movie movie = must_read(text_span("version 3\npalFlag 1\nfourscore 1\nport0 0\nport1 0\nRAMInitOption 1\n"
                                      "|0|.......A|......B.|.....S..|....T...||\n"),
                            NULL);
    assert_int_equal(movie.start.region, REGION_PAL);
    assert_true(movie.start.four_score);
    assert_int_equal(movie.start.profile.ram_init, RAM_ONES);
    assert_ports(movie, DEVICE_STANDARD, DEVICE_STANDARD);
    assert_rows(movie, 0x08040201);
}

static void the_last_of_an_fm2s_repeated_keys_counts(void **state) {
    (void)state;
    Movie movie = must_read(text_span(FM2_HEAD "palFlag 1\nport1 0\n|0|.......A|||\n"), NULL);
    assert_int_equal(movie.start.region, REGION_PAL);
    assert_rows(movie, BUTTON_A);
}

static void a_checksum_of_zeros_names_no_rom(void **state) {
    (void)state;
    Movie movie = must_read(text_span(FM2_HEAD "romChecksum base64:AAAAAAAAAAAAAAAAAAAAAA==\n"), NULL);
    assert_string_equal(movie.checksum, "");
    assert_int_equal(movie.warnings.count, 0);
}

static void fm2_seed_gives_the_ram_that_fceux_shows(void **state) {
    (void)state;
    Movie movie = must_read(text_span(FM2_HEAD "RAMInitOption 3\nRAMInitSeed -5\n"), NULL);
    uint8_t ram[RAM_SIZE];
    profile_fill_ram(&movie.start.profile, ram);
    assert_memory_equal(ram + 4, "\x86\x19\x50\x4a\x32\xfc\xbe\xa6", 8);
    assert_memory_equal(ram + 0x700, "\xe7\xb9\xd2\xed\xa1\xac\x70\x16", 8);
    movie_free(&movie);
}

static void binary_rows_hold_only_the_pads_that_are_plugged_in(void **state) {
    (void)state;
    Movie movie = must_read(LITERAL("version 3\nport0 0\nport1 1\nbinary 1\nlength 3\n|\0\n\1\r\0|MARKERS\0"), NULL);
    assert_string_equal(movie.format, "fm3");
    assert_ports(movie, DEVICE_UNPLUGGED, DEVICE_STANDARD);
    assert_rows(movie, 0x0A00, INPUT_RESET | 0x0D00, 0x7C00);
    assert_refused(LITERAL(FM2_HEAD "binary 1\nlength 2\n|\0\1\2\0"), NULL, "truncated_movie", "not 2");
}

static void fm2_length_that_disagrees_with_the_rows_is_a_warning(void **state) {
    (void)state;
    Movie movie = must_read(text_span(FM2_HEAD "length 1\n|0|.......A|........||\n|0|........|........||\n"), NULL);
    assert_string_equal(movie.warnings.items[0].code, "length_mismatch");
    assert_rows(movie, BUTTON_A);
}

static void fm2_that_cannot_be_replayed_is_refused_by_name(void **state) {
    (void)state;
    static const char *const CASES[][3] = {
        {FM2_HEAD "savestate base64:AAAA\n", "starts_from_savestate", "saved state"},
        {FM2_HEAD "saveram 0x0011\n", "damaged_movie", "saved game"},
        {FM2_HEAD "comment famid_start profile=unheard_of\n", "unsupported_setting", "unheard_of"},
        {"version 2\nemuVersion 1\n", "unsupported_version", "2"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) assert_refused(text_span(CASES[i][0]), NULL, CASES[i][1], CASES[i][2]);
}

static void malformed_row_is_reported_with_its_line(void **state) {
    (void)state;
    static const char *const ROWS[] = {
        "|0|.......|........||",
        "|0|........|........",
        "|x|........|........||",
        "|0|........|||",
        "|0|........|........|||0|........|........||",
        "0|........|........||",
        "palFlag 1",
    };
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        Bytes text = {0};
        bytes_printf(&text, FM2_HEAD "|0|........|........||\r\n\r\n%s\n", ROWS[i]);
        assert_refused(bytes_span(&text), NULL, "malformed_row", "line 9");
        bytes_free(&text);
    }
    assert_refused(text_span("|..|........|\n|..|.......|\n"), NULL, "malformed_row", "line 2");
    zip_refused(bk2(NES_HEAD, "", ONE_PAD "|..|........|\r\n|..|\r\n"), "malformed_row", "line 4");
    zip_refused(mmo("", "|..|........|........\n|..|........\n"), "malformed_row", "line 2");
}

static void bk2_columns_go_by_position_under_the_log_key(void **state) {
    (void)state;
    Movie movie = read_zip(bk2(NES_HEAD, "", ONE_PAD "|r.|U......A|\r\n|.P|....Ss..|\r\n[/Input]\r\n"));
    assert_string_equal(profile_name(&movie.start.profile), "neshawk");
    assert_rows(movie, INPUT_POWER | BUTTON_UP | BUTTON_A, INPUT_RESET | BUTTON_START | BUTTON_SELECT);

    movie = read_zip(bk2(NES_HEAD, "", "LogKey:#Reset|Power|Insert Coin P2|#P2 A|P1 Left|\n|r.C|AL|\n"));
    assert_rows(movie, INPUT_RESET | INPUT_COIN2 | BUTTON_A << 8 | BUTTON_LEFT);
}

static void bk2_without_a_log_key_goes_by_letters(void **state) {
    (void)state;
    Movie movie = read_zip(bk2(NES_HEAD, "", "LogKey:\n|r.|........|...R....|\n|.P|........|........|\n"));
    assert_rows(movie, INPUT_RESET | BUTTON_RIGHT << 8, INPUT_POWER);
}

static void neshawk_numbers_a_four_scores_pads_by_port_and_quicknes_as_games_do(void **state) {
    (void)state;
    Movie movie = read_zip(bk2(NES_HEAD, "{\"NesLeftPort\":\"FourScore\",\"NesRightPort\":\"FourScore\"}",
                               "LogKey:#P1 A|#P2 B|#P3 Select|#P4 Start|\n|A|B|s|S|\n"));
    assert_true(movie.start.four_score);
    assert_rows(movie, 0x08020401);
    movie = read_zip(bk2("Platform NES\nCore quickerNES\n", "{\"Port1\":2,\"Port2\":3}",
                         "LogKey:#P1 A|#P2 B|#P3 Select|#P4 Start|\n|A|B|s|S|\n"));
    assert_true(movie.start.four_score);
    assert_rows(movie, 0x08040201);
}

static void bk2_settings_need_not_be_valid_json(void **state) {
    (void)state;
    Movie movie = read_zip(bk2(NES_HEAD "SHA1 811B027EAF99C2DEF7B933C5208636DE\r\n",
                               "{\"o\":{\"RegionOverride\": 3,\"NesRightPort\":\"UnpluggedNES\","
                               "\"InitialWRamStatePattern\":[0xFF, 7,0x10],\"Dip_Switch_3\":true}",
                               ONE_PAD));
    uint8_t ram[RAM_SIZE];
    profile_fill_ram(&movie.start.profile, ram);
    assert_memory_equal(ram + 300, "\xFF\x07\x10\xFF", 4);
    assert_int_equal(movie.start.region, REGION_DENDY);
    assert_int_equal(movie.start.dip_switches, 4);
    assert_ports(movie, DEVICE_STANDARD, DEVICE_UNPLUGGED);
    assert_string_equal(movie.checksum, "811b027eaf99c2def7b933c5208636de");

    movie_set_profile(&movie, "console");
    assert_int_equal(movie.start.profile.ram_init, RAM_PATTERN);
    movie_free(&movie);
}

static void bk2_core_chooses_the_profile(void **state) {
    (void)state;
    Movie movie = read_zip(bk2("Platform NES\nCore quickerNES\nPAL 0\n", "", ONE_PAD));
    assert_string_equal(profile_name(&movie.start.profile), "quicknes");
    assert_int_equal(movie.start.region, REGION_NTSC);
    movie = read_zip(bk2("Platform NES\nCore Novel\nPAL True\n", "", ONE_PAD));
    assert_string_equal(movie.warnings.items[0].code, "unknown_recorder");
    assert_int_equal(movie.start.region, REGION_PAL);
}

static void bk2_that_cannot_be_replayed_is_refused_by_name(void **state) {
    (void)state;
    zip_refused(bk2("Platform SNES\n", "", ""), "other_console", "SNES");
    zip_refused(bk2(NES_HEAD "StartsFromSavestate True\n", "", ONE_PAD), "starts_from_savestate", "saved state");
    zip_refused(bk2(NES_HEAD, "", "LogKey:#Power|Reset|#P2 Zapper X|P2 Fire|\n"), "unsupported_device", "Zapper");
    zip_refused(zip_of("Header.txt", text_span(NES_HEAD), NULL), "damaged_movie", "Input Log.txt");
}

static void mmo_gives_its_ports_region_and_ram(void **state) {
    (void)state;
    Movie movie = read_zip(mmo("nes.region Pal\nnes.ramPowerOnState AllOnes\nnes.port1.type NesController\n"
                               "nes.port2.type None\n",
                               "|R.|U.......\n|.P|.....s.A\n"));
    assert_string_equal(movie.format, "mmo");
    assert_int_equal(movie.start.region, REGION_PAL);
    assert_int_equal(movie.start.profile.ram_init, RAM_ONES);
    assert_rows(movie, INPUT_RESET | BUTTON_UP, INPUT_POWER | BUTTON_SELECT | BUTTON_A);

    zip_refused(mmo("emu.consoleType Gameboy\n", ""), "other_console", "Gameboy");
    zip_refused(mmo("nes.port2.type SnesMouse\n", "|..|........|0 0 L.\n"), "unsupported_device", "SnesMouse");
    zip_refused(mmo("nes.ramPowerOnState Random\n", ""), "unsupported_setting", "Random");
    zip_refused(
        zip_of("GameSettings.txt", text_span(""), "Input.txt", text_span(""), "SaveState.mss", text_span("x"), NULL),
        "starts_from_savestate", "SaveState.mss");
}

#define SOCKET(n, device) "nes.port1SubPorts[" #n "].type " device "\n"
#define THREE_PADS SOCKET(0, "NesController") SOCKET(1, "None") SOCKET(2, "NesController") SOCKET(3, "NesController")
#define OLD_PADS "Controller1 StandardController\nController2 StandardController\n"

static void mmo_four_score_is_read_as_either_mesen_writes_it(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"nes.port1.type FourScore\nnes.port2.type None\n" THREE_PADS, "|..|.......A::......B.:U.......\n"},
        {"nes.port1.type FourScore\nnes.port2.type FourScore\n" THREE_PADS,
         "|..|.......A::......B.:U.......|.......A::......B.:U.......\n"},
        {"ConsoleType NES\nController1 StandardController\nController2 None\nController3 StandardController\n"
         "Controller4 StandardController\n",
         "|..|.......A|......B.|U.......|\n"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Movie movie = read_zip(mmo(CASES[i][0], CASES[i][1]));
        assert_true(movie.start.four_score);
        assert_rows(movie, 0x10020001);
    }
    zip_refused(mmo("nes.port1.type FourScore\n" SOCKET(2, "SnesMouse"), ""), "unsupported_device", "SnesMouse");
}

static void a_famicoms_second_pad_is_played_with_its_microphone(void **state) {
    (void)state;
    static const char *const SETTINGS[] = {
        "nes.port1.type FamicomController\nnes.port2.type FamicomControllerP2\n",
        "ConsoleType Famicom\n" OLD_PADS "ExpansionDevice None\n",
    };
    for (size_t i = 0; i < COUNT_OF(SETTINGS); i++) {
        Movie movie = read_zip(mmo(SETTINGS[i], "|..|........|.......A.\n"));
        assert_rows(movie, BUTTON_A << 8);
        movie = read_zip(mmo(SETTINGS[i], "|..|........|........M\n"));
        assert_rows(movie, INPUT_MICROPHONE);
    }
}

static void the_first_mesens_settings_are_known_by_their_own_names(void **state) {
    (void)state;
    Movie movie = read_zip(mmo(OLD_PADS "CpuClockRate 100\nInputPollScanline 241\nRamPowerOnState 255\n", ""));
    assert_int_equal(movie.start.profile.ram_init, RAM_ONES);
    assert_int_equal(movie.start.profile.prg_ram_fill, 0xFF);
    assert_string_equal(profile_name(&movie.start.profile), "mesen");
    Bytes note = {0};
    bytes_printf(&note, FM2_HEAD "comment famid_start ");
    start_note_write(&movie.start, &note);
    Movie again = must_read(bytes_span(&note), NULL);
    assert_true(profile_equal(&again.start.profile, &movie.start.profile));
    bytes_free(&note);
    zip_refused(mmo("CpuClockRate 150\n", ""), "unsupported_setting", "CpuClockRate");
    zip_refused(mmo("InputPollScanline 0\n", ""), "unsupported_setting", "InputPollScanline");
    zip_refused(mmo("DisablePaletteRead true\n", ""), "unsupported_setting", "DisablePaletteRead");
    zip_refused(mmo("RamPowerOnState 4294967295\n", ""), "unsupported_setting", "4294967295");
}

static void mmo_of_the_vs_system_is_refused_by_name(void **state) {
    (void)state;
    zip_refused(mmo("", "|..|...|........|........\n"), "unsupported_device", "Vs. System");
    zip_refused(mmo(OLD_PADS, "|.....|........|........\n"), "unsupported_device", "Vs. System");
}

static void r08_has_a_in_the_top_bit(void **state) {
    (void)state;
    Movie movie = must_read(LITERAL("\x80\x01\xFF\xFE\x10\x00"), "RUN.R08");
    assert_int_equal(movie.timing, ROW_PER_STROBE);
    assert_rows(movie, BUTTON_A | BUTTON_RIGHT << 8, 0x7FFF, BUTTON_START);
    assert_refused(LITERAL("\x80\x01\x00"), "run.r08", "truncated_movie", "offset 2");
}

static void r08_without_its_name_is_a_guess_and_says_so(void **state) {
    (void)state;
    Movie movie = must_read(LITERAL("\0\0\0\0\x10\0\0\0\x81\0"), "upload");
    assert_string_equal(movie.warnings.items[0].code, "format_guessed");
    assert_rows(movie, 0, 0, BUTTON_START, 0, BUTTON_A | BUTTON_RIGHT);
    assert_refused(LITERAL("\0\0\0\0\x10\0\0\0\x81\0"), "run.fm2", "unknown_movie_format", "fm2");
}

static void sol_is_known_by_its_rows(void **state) {
    (void)state;
    Movie movie = must_read(text_span("|..|U.......|\n|.r|.......A|"), "misnamed.fm2");
    assert_string_equal(movie.format, "sol");
    assert_ports(movie, DEVICE_STANDARD, DEVICE_UNPLUGGED);
    assert_rows(movie, BUTTON_UP, INPUT_RESET | BUTTON_A);
}

static void other_files_are_named_for_what_they_are(void **state) {
    (void)state;
    assert_refused(LITERAL(""), "run.r08", "empty_movie", "empty");
    assert_refused(LITERAL("NES\x1A\0\0\0\0"), NULL, "unknown_movie_format", "ROM");
    assert_refused(LITERAL("NSS\x1A\0\0\0\0"), NULL, "unknown_movie_format", "Nintendulator");
    assert_refused(LITERAL("Dear judge,\nhere is my run.\n"), NULL, "unknown_movie_format", "FM2");
    zip_refused(zip_of("a.sol", text_span("|..|"), "b.sol", text_span("|..|"), NULL), "several_movies", "b.sol");
    zip_refused(zip_of("game.nes", text_span("x"), "a.png", text_span("x"), NULL), "no_movie_in_archive", "game.nes");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fm2_rows_give_pads_and_commands),
        cmocka_unit_test(fm2_header_sets_region_four_score_and_ram),
        cmocka_unit_test(the_last_of_an_fm2s_repeated_keys_counts),
        cmocka_unit_test(a_checksum_of_zeros_names_no_rom),
        cmocka_unit_test(fm2_seed_gives_the_ram_that_fceux_shows),
        cmocka_unit_test(binary_rows_hold_only_the_pads_that_are_plugged_in),
        cmocka_unit_test(fm2_length_that_disagrees_with_the_rows_is_a_warning),
        cmocka_unit_test(fm2_that_cannot_be_replayed_is_refused_by_name),
        cmocka_unit_test(malformed_row_is_reported_with_its_line),
        cmocka_unit_test(bk2_columns_go_by_position_under_the_log_key),
        cmocka_unit_test(bk2_without_a_log_key_goes_by_letters),
        cmocka_unit_test(neshawk_numbers_a_four_scores_pads_by_port_and_quicknes_as_games_do),
        cmocka_unit_test(bk2_settings_need_not_be_valid_json),
        cmocka_unit_test(bk2_core_chooses_the_profile),
        cmocka_unit_test(bk2_that_cannot_be_replayed_is_refused_by_name),
        cmocka_unit_test(mmo_gives_its_ports_region_and_ram),
        cmocka_unit_test(mmo_four_score_is_read_as_either_mesen_writes_it),
        cmocka_unit_test(a_famicoms_second_pad_is_played_with_its_microphone),
        cmocka_unit_test(the_first_mesens_settings_are_known_by_their_own_names),
        cmocka_unit_test(mmo_of_the_vs_system_is_refused_by_name),
        cmocka_unit_test(r08_has_a_in_the_top_bit),
        cmocka_unit_test(r08_without_its_name_is_a_guess_and_says_so),
        cmocka_unit_test(sol_is_known_by_its_rows),
        cmocka_unit_test(other_files_are_named_for_what_they_are),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
