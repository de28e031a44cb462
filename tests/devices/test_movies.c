/* Zappers, paddles, Power Pads and the microphone in movies: FCEUX's and BizHawk's columns, and famid's exports. */
#include "core/formats/movie/recorder.h"
#include "tests/support/devices.h"
#include "tests/support/movies.h"
#include "tests/support/random_program.h"

#define PAD_KEY(n) \
    "#P" #n " Up|P" #n " Down|P" #n " Left|P" #n " Right|P" #n " Start|P" #n " Select|P" #n " B|P" #n " A|"

static Input with(Input input, Accessory kind, unsigned nth, AccessoryInput value) {
    assert_true(input_put(&input, kind, nth, value));
    return input;
}

static Input zapping(Input input, ZapperInput zapper) {
    return with(input, ACCESSORY_ZAPPER, 0, zapper_pack(zapper));
}

static Bytes bk2(const char *settings, const char *log) {
    return zip_of("Header.txt", text_span("Platform NES\nCore NesHawk\n"), "SyncSettings.json", text_span(settings),
                  "Input Log.txt", text_span(log), NULL);
}

static void assert_movie(Span file, Devices devices, const Input *rows, size_t count) {
    Movie movie = must_read(file, NULL);
    assert_memory_equal(&movie.start.devices, &devices, sizeof devices);
    assert_movie_rows(&movie, rows, count);
    movie_free(&movie);
}

static void assert_bk2(const char *settings, const char *log, Devices devices, Input row) {
    Bytes file = bk2(settings, log);
    assert_movie(bytes_span(&file), devices, &row, 1);
    bytes_free(&file);
}

static void fm2_zapper_fields_are_read_as_fceux_plays_them(void **state) {
    (void)state;
    const Devices devices = {.in[SOCKET_PORT2] = DEVICE_ZAPPER};
    const Input rows[] = {zapping(BUTTON_A, (ZapperInput){true, 12, 200, false}),
                          zapping(0, (ZapperInput){true, 255, 0, true}), zapping(0, (ZapperInput){.trigger = true})};
    assert_movie(text_span("version 3\nport0 1\nport1 2\n|0|.......A|012 200 1 0 0||\n"
                           "|0|........|255 000 0 4 18446744073709551615||\n|0|........|100 100 2 5 0||\n"),
                 devices, rows, COUNT_OF(rows));
    static const char BINARY[] = "version 3\nbinary 1\nport0 1\nport1 2\n|\0\1\x0C\xC8\1\0timetime";
    assert_movie((Span){(const uint8_t *)BINARY, sizeof BINARY - 1}, devices, rows, 1);
    assert_refused(text_span("version 3\nport0 1\nport1 2\n|0|........|256 000 0 0 0||\n"), NULL, "malformed_row",
                   "RLDUTSBA|000 000 2 0 0||");
    /* Without a famid_start line, the last field is junk that FCEUX ignores. */
    assert_movie(text_span("version 3\nport0 1\nport1 1\n|0|........|........|0x1|\n"), (Devices){0}, &(Input){0}, 1);
}

static void fm2_microphone_takes_the_place_of_the_second_start(void **state) {
    (void)state;
    assert_movie(text_span("version 3\nmicrophone 1\n|0|....T...|....T..A||\n"), (Devices){0},
                 &(Input){BUTTON_START | BUTTON_A << 8 | INPUT_MICROPHONE}, 1);
}

static void bk2_columns_are_read_as_bizhawk_writes_them(void **state) {
    (void)state;
    assert_bk2("{\"NesRightPort\":\"Zapper\"}",
               "LogKey:#Power|Reset|" PAD_KEY(1) "#P2 Zapper X|P2 Zapper Y|P2 Fire|\n|..|.......A|  120,   45,F|\n",
               (Devices){.in[SOCKET_PORT2] = DEVICE_ZAPPER}, zapping(BUTTON_A, (ZapperInput){true, 120, 45, true}));
    assert_bk2("{\"NesLeftPort\":\"UnpluggedNES\",\"NesRightPort\":\"ArkanoidNES\"}",
               "LogKey:#Power|Reset|#P1 Paddle|P1 Fire|\n|..|  160,F|\n", (Devices){{DEVICE_UNPLUGGED, DEVICE_PADDLE}},
               with(0, ACCESSORY_PADDLE, 0, paddle_pack((PaddleInput){0x54 + 160, true})));
    assert_bk2("{\"NesLeftPort\":\"PowerPad\"}", "LogKey:#P1 PP2|P1 PP1|P1 PP12|\n|2.C|\n",
               (Devices){{DEVICE_POWER_PAD}}, with(0, ACCESSORY_POWER_PAD, 0, 0x802));
    assert_bk2(
        "{\"Famicom\":true,\"FamicomExpPort\":\"Famicom4P\"}", "LogKey:#P2 A|P2 Microphone|#P3 A|#P4 B|\n|.M|A|B|\n",
        (Devices){.in[SOCKET_EXPANSION] = DEVICE_EXPANSION_PADS}, INPUT_MICROPHONE | BUTTON_A << 16 | BUTTON_B << 24);
}

static void assert_round_trip(const ConsoleOptions *options, const Rom *rom, bool microphone, uint64_t *dice) {
    Input rows[24];
    Recorder recorder = {0};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        rows[i] = random_input(options, dice) | (microphone && i % 2 ? INPUT_MICROPHONE : 0);
        recorder_frame(&recorder, rows[i]);
    }
    static const char *const FORMATS[] = {"fm2", "bk2"};
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        Bytes file = {0};
        assert_true(recorder_write(&recorder, FORMATS[i], options, rom, "game", &file, NULL));
        assert_movie(bytes_span(&file), options->devices, rows, COUNT_OF(rows));
        Movie movie = must_read(bytes_span(&file), NULL);
        assert_int_equal(movie.start.four_score, options->four_score);
        assert_true(profile_equal(&movie.start.profile, &options->profile));
        movie_free(&movie);
        bytes_free(&file);
    }
    recorder_free(&recorder);
}

static void every_combination_of_devices_is_read_back_from_both_formats(void **state) {
    (void)state;
    Bytes file = random_program(1, (RandomBoard){0});
    Rom rom;
    assert_true(rom_parse(&rom, bytes_span(&file), NULL));
    static const char *const NAMES[] = {"default", "fceux", "neshawk", "quicknes"};
    uint64_t dice = 1;
    ConsoleOptions options = {0};
    for (unsigned n = 0; nth_devices(n, &options); n++) {
        for (size_t i = 0; i < 2 * COUNT_OF(NAMES); i++) {
            options.profile = *profile_find(NAMES[i / 2]);
            assert_round_trip(&options, &rom, i % 2, &dice);
        }
    }
    bytes_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fm2_zapper_fields_are_read_as_fceux_plays_them),
        cmocka_unit_test(fm2_microphone_takes_the_place_of_the_second_start),
        cmocka_unit_test(bk2_columns_are_read_as_bizhawk_writes_them),
        cmocka_unit_test(every_combination_of_devices_is_read_back_from_both_formats),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
