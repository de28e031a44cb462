/* What a recorder passes over, the versions of each format, and the inputs and starts other than pads from power-on. */
#include "core/formats/movie/fceux_drive.h"
#include "core/formats/movie/subtitles.h"
#include "tests/movie/samples.h"

#include <string.h>

#define ROW_A "|0|.......A|........||"
#define TWO_PADS "nes.port1.type NesController\nnes.port2.type NesController\n"

static void assert_warning(const Movie *movie, const char *code) {
    assert_int_equal(movie->warnings.count, code != NULL);
    if (code) assert_string_equal(movie->warnings.items[0].code, code);
}

static void what_fceux_ignores_is_ignored(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {FM2_HEAD "port2 4194304\n" ROW_A, "ignored_device"},
        {FM2_HEAD "port2 3\n" ROW_A, "ignored_device"},
        {FM2_HEAD "port1 77\n|0|.......A|||", "ignored_device"},
        {FM2_HEAD "port1 0\n|0|.......A|......B.||", "ignored_text"},
        {FM2_HEAD "RAMInitOption 4\n" ROW_A, "ignored_setting"},
        {FM2_HEAD "FDS 1\nsavestate base64:\npalFlag maybe\nfourscore no\n" ROW_A, NULL},
        {FM2_HEAD ROW_A " first star | at last", "ignored_text"},
        {FM2_HEAD ROW_A "\nlevel 2 starts here\n", "ignored_text"},
        {FM2_HEAD "|0|.......A|........|........|........||", NULL},
        {FM2_HEAD "|128|.......A|........||", "ignored_input"},
        {FM2_HEAD "|8|.......A|........||", NULL}, /* a side cannot be selected while the disk is in */
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Movie movie = must_read(text_span(CASES[i][0]), NULL);
        assert_warning(&movie, CASES[i][1]);
        assert_int_equal(movie.start.region, REGION_NTSC);
        assert_int_equal(movie.start.profile.ram_init, RAM_FCEUX);
        assert_rows(movie, BUTTON_A);
    }
}

static void what_bizhawk_and_mesen_ignore_is_ignored(void **state) {
    (void)state;
    Bytes zips[] = {
        bk2(NES_HEAD, "", ONE_PAD "the title\n|..|.......A|\n"),
        bk2(NES_HEAD, "", ONE_PAD "|..|.......A| jump\n"),
        bk2(NES_HEAD, "", ONE_PAD "|..|.......A|U.......|\n"),
        mmo(TWO_PADS, "the title\n|..|.......A|........\n"),
    };
    for (size_t i = 0; i < COUNT_OF(zips); i++) {
        Movie movie = read_zip(zips[i]);
        assert_warning(&movie, "ignored_text");
        assert_rows(movie, BUTTON_A);
    }
}

static void a_device_that_famid_lacks_matters_only_if_it_is_used(void **state) {
    (void)state;
#define SNES_PAD ONE_PAD_KEY "#P2 B|P2 Y|P2 X|\n"
#define ONE_PAD_KEY "LogKey:#Power|Reset|" PAD(1)
    const char *settings = "{\"NesRightPort\":\"ControllerSNES\"}";
    Movie movie = read_zip(bk2(NES_HEAD, settings, SNES_PAD "|..|.......A|...|\n"));
    assert_warning(&movie, "ignored_device");
    assert_rows(movie, BUTTON_A);
    zip_refused(bk2(NES_HEAD, settings, SNES_PAD "|..|........|B..|\n"), "unsupported_device", "P2 Y");
    movie = read_zip(mmo(TWO_PADS "nes.expPort.type OekaKidsTablet\n", "|..|.......A|........|-1 12 ..\n"));
    assert_rows(movie, BUTTON_A);
}

static void an_unknown_version_is_refused_in_every_format(void **state) {
    (void)state;
    zip_refused(mmo("MovieFormatVersion 4\n", ""), "unsupported_version", "\"4\"");
    zip_refused(bk2(NES_HEAD "MovieVersion BizHawk v3.0\n", "", ONE_PAD), "unsupported_version", "v3.0");
    zip_refused(bk2(NES_HEAD "MovieVersion BizHawk v2.0.7\n", "", ONE_PAD), "unsupported_version", "v2.0.7");
    assert_refused(text_span("MovieVersion BizHawk v0.0.2\nPlatform NES\n"), NULL, "unsupported_version", "v0.0.2");
    uint8_t fcm[64] = "FCM\x1A\x01";
    assert_refused((Span){fcm, sizeof fcm}, NULL, "unsupported_version", "\"1\"");
}

static void mesens_format_3_has_a_row_for_the_first_frame(void **state) {
    (void)state;
    Bytes zip = mmo("MovieFormatVersion 3\n" TWO_PADS, "|..|........|........\n|..|.......A|........\n");
    Movie movie = must_read(bytes_span(&zip), NULL);
    assert_true(profile_has(&movie.start.profile, QUIRK_BLANK_FIRST_FRAME));
    assert_rows(movie, BUTTON_A);

    assert_true(movie_read(&movie, &(MovieSource){.file = bytes_span(&zip), .reading = READING_0_1_0}, NULL));
    assert_rows(movie, 0, BUTTON_A);
    bytes_free(&zip);

    movie = read_zip(mmo("MovieFormatVersion 3\n" TWO_PADS, "|..|......B.|........\n|..|.......A|........\n"));
    assert_false(profile_has(&movie.start.profile, QUIRK_BLANK_FIRST_FRAME));
    assert_rows(movie, BUTTON_B, BUTTON_A);
}

static void a_stored_verification_keeps_its_reading_of_a_flag(void **state) {
    (void)state;
    Movie movie;
    MovieSource source = {.file = text_span(FM2_HEAD "palFlag true\n"), .reading = READING_0_1_0};
    assert_true(movie_read(&movie, &source, NULL));
    assert_int_equal(movie.start.region, REGION_PAL);
}

static void an_fcm_lists_the_changes_of_its_buttons(void **state) {
    (void)state;
    /* From Reset, 5 frames. A goes down at once; two frames on, pad 2's Start goes down and A up; then Power. */
    uint8_t fcm[] = "FCM\x1A\2\0\0\0\2\0\0\0\5\0\0\0\7\0\0\0\6\0\0\0\0\0\0\0\x3B\0\0\0"
                    "0123456789abcdef\x58\x26\0\0"
                    "Gm\0Zoe\0"
                    "\x00\x2B\x02\x00\xA2\x01";
    Movie movie = must_read((Span){fcm, sizeof fcm - 1}, NULL);
    assert_string_equal(movie.author, "Zoe");
    assert_string_equal(movie.emulator, "FCE Ultra 0.98.16");
    assert_int_equal(movie.rerecords, 7);
    assert_warning(&movie, "unknown_recorder");
    assert_rows(movie, INPUT_RESET | BUTTON_A, BUTTON_A, 0x0800, INPUT_POWER | 0x0800, 0x0800);
    assert_refused((Span){fcm, 58}, NULL, "truncated_movie", "offset 59");
    movie = must_read((Span){fcm, sizeof fcm - 2}, NULL);
    assert_string_equal(movie.warnings.items[0].code, "length_mismatch");
    assert_rows(movie, INPUT_RESET | BUTTON_A, BUTTON_A, 0x0800, 0x0800, 0x0800);

    Bytes both = zip_of("run.fcm", (Span){fcm, sizeof fcm - 1}, "run.fm2", text_span(FM2_HEAD ROW_A), NULL);
    movie = read_zip(both);
    assert_rows(movie, BUTTON_A);
    movie = read_zip(zip_of("run.fcm", (Span){fcm, sizeof fcm - 1}, NULL));
    assert_string_equal(movie.format, "fcm");
    movie_free(&movie);
    fcm[sizeof fcm - 3] = 0xA3; /* in place of Power, a command that does not exist */
    movie = must_read((Span){fcm, sizeof fcm - 1}, NULL);
    assert_string_equal(movie.warnings.items[1].code, "ignored_input");
    movie_free(&movie);
    fcm[8] = 0;
    assert_refused((Span){fcm, sizeof fcm - 1}, NULL, "starts_from_savestate", "FCE Ultra");
}

static void an_fmv_has_a_byte_for_each_controller_and_the_drive(void **state) {
    (void)state;
    uint8_t fmv[144 + 9] = "FMV\x1A\0\xE0";
    memcpy(fmv + 144, (uint8_t[]){0x21, 0x80, 1, 0x04, 0x40, 0, 0x18, 0x02, 2}, 9);
    Movie movie = must_read((Span){fmv, sizeof fmv}, NULL);
    assert_rows(movie, BUTTON_A | BUTTON_RIGHT | BUTTON_START << 8, BUTTON_UP | BUTTON_SELECT << 8 | INPUT_EJECT,
                BUTTON_B | BUTTON_DOWN | BUTTON_LEFT << 8 | input_insert(1));
    movie = must_read((Span){fmv, sizeof fmv - 4}, NULL);
    assert_string_equal(movie.warnings.items[1].code, "length_mismatch");
    assert_rows(movie, BUTTON_A | BUTTON_RIGHT | BUTTON_START << 8);
    fmv[sizeof fmv - 1] = 9;
    movie = must_read((Span){fmv, sizeof fmv}, NULL);
    assert_string_equal(movie.warnings.items[1].code, "ignored_input");
    movie_free(&movie);
}

static void an_mmo_may_have_every_group_of_columns_at_once(void **state) {
    (void)state;
    Movie movie =
        read_zip(mmo("GameFile game.fds\nnes.port1.type FourScore\nnes.port2.type FourScore\n"
                     "nes.expPort.type FamicomZapper\n",
                     "|..|...|.......A:........:........:........|.......A:........:........:........|-1 -1 F\n"));
    Input expected = BUTTON_A;
    assert_true(input_put(&expected, ACCESSORY_ZAPPER, 0, ZAPPER_TRIGGER));
    assert_warning(&movie, NULL);
    assert_rows(movie, expected);
}

static void subtitles_past_the_limit_get_a_warning(void **state) {
    (void)state;
    Bytes text = {0};
    bytes_printf(&text, FM2_HEAD);
    for (unsigned i = 0; i <= MAX_SUBTITLES; i++) bytes_printf(&text, "subtitle %u a\n", i);
    Movie movie = must_read(bytes_span(&text), NULL);
    assert_int_equal(subtitles_count(&movie), MAX_SUBTITLES);
    assert_warning(&movie, "ignored_text");
    movie_free(&movie);
    bytes_free(&text);
}

static void a_bkm_has_one_letter_for_the_consoles_buttons(void **state) {
    (void)state;
    Movie movie = must_read(text_span("emuVersion Version 1.4.1\nMovieVersion BizHawk v0.0.1\nPlatform NES\nPAL True\n"
                                      "|.|U......A|....s...|........|........|\n|r|........|........|\n"
                                      "|P|........|\n|1|.....S..|\n"),
                            NULL);
    assert_string_equal(movie.format, "bkm");
    assert_int_equal(movie.start.region, REGION_PAL);
    assert_rows(movie, BUTTON_UP | BUTTON_A | BUTTON_START << 8, INPUT_RESET, INPUT_POWER,
                input_insert(1) | BUTTON_SELECT);
}

static void each_format_changes_disks_in_its_own_way(void **state) {
    (void)state;
#define DISK_ROW(command) "|" #command "|........|........||\n"
    Movie movie = must_read(text_span(FM2_HEAD DISK_ROW(4) DISK_ROW(8) DISK_ROW(4) DISK_ROW(12) DISK_ROW(4)), NULL);
    assert_true(movie.sides_wrap);
    assert_rows(movie, INPUT_EJECT, 0, input_insert(1), INPUT_EJECT, input_insert(2));
    assert_int_equal(fceux_drive_wrap(input_insert(2) | BUTTON_A, 2), input_insert(0) | BUTTON_A);

    movie = read_zip(bk2(NES_HEAD, "", "LogKey:#Power|Reset|FDS Eject|FDS Insert 0|FDS Insert 1|\n|..E..|\n|..E.1|\n"));
    assert_rows(movie, INPUT_EJECT, input_insert(1));
    movie = read_zip(mmo("GameFile a.fds\n" TWO_PADS, "|..|E..|........|........\n|..|..1|.......A|........\n"));
    assert_rows(movie, INPUT_EJECT, input_insert(1) | BUTTON_A);
}

static void disk_changes_survive_being_written(void **state) {
    (void)state;
    const Input rows[] = {0, INPUT_EJECT, 0, 0, input_insert(3), 0, INPUT_EJECT, 0, input_insert(1), BUTTON_A};
    Rom rom = {.file = text_span("disk"), .prg = text_span("disk"), .header = {.disk_sides = 4}};
    Movie movie = must_read(text_span(FM2_HEAD), NULL);
    for (size_t i = 0; i < COUNT_OF(rows); i++) input_log_append(&movie.rows, rows[i]);
    for (const char *const *format = (const char *[]){"fm2", "bk2", "mmo", NULL}; *format; format++) {
        Bytes file = {0};
        assert_true(movie_write(&movie, *format, &rom, &file, NULL));
        Movie again = read_zip(file);
        InputCursor cursor = input_cursor(&again.rows);
        for (size_t i = 0; i < COUNT_OF(rows); i++) assert_int_equal(fceux_drive_wrap(input_next(&cursor), 4), rows[i]);
        movie_free(&again);
    }
    movie_free(&movie);
}

static Input with(Input input, Accessory kind, AccessoryInput value) {
    assert_true(input_put(&input, kind, 0, value));
    return input;
}

static Input paddle(Input input, uint8_t position, bool button) {
    return with(input, ACCESSORY_PADDLE, paddle_pack((PaddleInput){position, button}));
}

static void mesen_logs_where_a_zapper_points_and_how_far_a_paddle_moves(void **state) {
    (void)state;
    Movie movie = read_zip(mmo("nes.port2.type NesZapper\n", "|..|.......A|12 200 F\n|..|........|-1 -1 F\n"));
    assert_int_equal(movie.start.devices.in[SOCKET_PORT2], DEVICE_ZAPPER);
    assert_rows(movie, with(BUTTON_A, ACCESSORY_ZAPPER, zapper_pack((ZapperInput){true, 12, 200, true})),
                with(0, ACCESSORY_ZAPPER, zapper_pack((ZapperInput){.trigger = true})));
    movie = read_zip(mmo("nes.port2.type NesArkanoidController\n",
                         "|..|........|16 0 .\n|..|........|-4 3 F\n|..|........|999 0 .\n"));
    assert_rows(movie, paddle(0, 0x64, false), paddle(0, 0x60, true), paddle(0, 0xF4, false));
}

static void a_sols_paddle_is_the_ness_or_the_famicoms(void **state) {
    (void)state;
    Movie movie = must_read(text_span("|..|  160,F|\n"), NULL);
    assert_int_equal(movie.start.devices.in[SOCKET_PORT2], DEVICE_PADDLE);
    assert_rows(movie, paddle(0, 0xF4, true));
    movie = must_read(text_span("|..|....S...|.......|    1,.|\n"), NULL);
    assert_int_equal(movie.start.devices.in[SOCKET_EXPANSION], DEVICE_PADDLE);
    assert_rows(movie, paddle(BUTTON_START, 0x55, false));
}

static void a_saved_game_is_read_from_each_format(void **state) {
    (void)state;
    Span header = text_span(NES_HEAD "StartsFromSaveRam True\n"), log = text_span(ONE_PAD);
    Span zstd = LITERAL("\x28\xB5\x2F\xFD\x20\x02\x11\0\0hi"); /* one frame with a raw block */
    Movie movies[] = {
        must_read(text_span(FM2_HEAD "saveram 0x01000000020000006869\n"), NULL),
        read_zip(zip_of("Header.txt", header, "Input Log.txt", log, "MovieSaveRam.bin", text_span("hi"), NULL)),
        read_zip(zip_of("Header.txt", header, "Input Log.txt", log, "MovieSaveRam.bin.zst", zstd, NULL)),
        read_zip(zip_of("GameSettings.txt", header, "Input.txt", text_span(""), "Battery.sav", text_span("hi"), NULL)),
    };
    for (size_t i = 0; i < COUNT_OF(movies); i++) {
        assert_warning(&movies[i], "starts_from_saveram");
        assert_string_equal((const char *)movies[i].battery.data, "hi");
        movie_free(&movies[i]);
    }
    zip_refused(zip_of("Header.txt", header, "Input Log.txt", log, NULL), "damaged_movie", "MovieSaveRam");
}

static void an_fceux_subtitle_lasts_300_frames_or_until_the_next(void **state) {
    (void)state;
    Movie movie = must_read(text_span(FM2_HEAD "subtitle 150 <b>two\nsubtitle 50 one\nsubtitle x\n"), NULL);
    Bytes srt = {0};
    subtitles_write_srt(&movie, 50, &srt);
    assert_string_equal((const char *)srt.data, "1\n00:00:01,000 --> 00:00:03,000\none\n\n"
                                                "2\n00:00:03,000 --> 00:00:09,000\n<\xE2\x81\xA0"
                                                "b>two\n\n");
    bytes_free(&srt);
    movie_free(&movie);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_fceux_ignores_is_ignored),
        cmocka_unit_test(what_bizhawk_and_mesen_ignore_is_ignored),
        cmocka_unit_test(a_device_that_famid_lacks_matters_only_if_it_is_used),
        cmocka_unit_test(an_unknown_version_is_refused_in_every_format),
        cmocka_unit_test(mesens_format_3_has_a_row_for_the_first_frame),
        cmocka_unit_test(a_stored_verification_keeps_its_reading_of_a_flag),
        cmocka_unit_test(an_fcm_lists_the_changes_of_its_buttons),
        cmocka_unit_test(an_fmv_has_a_byte_for_each_controller_and_the_drive),
        cmocka_unit_test(an_mmo_may_have_every_group_of_columns_at_once),
        cmocka_unit_test(subtitles_past_the_limit_get_a_warning),
        cmocka_unit_test(a_bkm_has_one_letter_for_the_consoles_buttons),
        cmocka_unit_test(each_format_changes_disks_in_its_own_way),
        cmocka_unit_test(disk_changes_survive_being_written),
        cmocka_unit_test(mesen_logs_where_a_zapper_points_and_how_far_a_paddle_moves),
        cmocka_unit_test(a_sols_paddle_is_the_ness_or_the_famicoms),
        cmocka_unit_test(a_saved_game_is_read_from_each_format),
        cmocka_unit_test(an_fceux_subtitle_lasts_300_frames_or_until_the_next),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
