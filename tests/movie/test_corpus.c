/* Real movies: each is read or refused for the reason that its own header shows, however it has been saved. */
#include "tests/support/movies.h"

#include <stdio.h>
#include <string.h>

#define SAMPLES "tasvideos/tests/TASVideos.MovieParsers.Tests"

/* By a part of the path; the first that fits counts. A movie that fits none must be read. */
static const char *const REFUSALS[][2] = {
    {"/System-Nes.bk2", NULL},
    {"/System-Vs.bk2", NULL},
    {"/System-Fds.bk2", NULL},
    {"/fds.fm2", NULL},
    {"/System-", "other_console"},
    {"/Gambatte-", "other_console"},
    {"/Mame-", "other_console"},
    {"/SubGbHawk", "other_console"},
    {"/SubSnes", "other_console"},
    {"/branch.tasproj", "other_console"},
    {"/savestate.", "starts_from_savestate"},
    {"/comments.bk2", "starts_from_savestate"},
    {"/Missing", "damaged_movie"},
    {"/NoFileExts.bk2", "malformed_row"}, /* its one row is |.| */
    {"/hash-missing.fm2", "empty_movie"},
    {"/binarynolength.fm2", "damaged_movie"}, /* a project's data follows rows that have no length */
    {"/invalidversion.fm3", "unsupported_version"},
    {"/binary.fm3", "truncated_movie"},   /* it has a length and no rows */
    {"Fm3SampleFiles/", "malformed_row"}, /* their rows are |..| */
    {"/Driver/Movies/", "other_console"},
    {"/adelikat-mspacman.bk2", "other_console"},
    {"/invasion-adelikat-v2.bk2", "other_console"},
    {"/spo_adelikatv4.bkm", "other_console"},
    {"/race03.tas.sol", "empty_movie"},
    {"fakedump.r08", "truncated_movie"}, /* an odd number of bytes */
};

static void check_folder(const char *folder, const char *ending, size_t count) {
    FileList files = corpus_files(folder, ending);
    assert_int_equal(files.count, count);
    for (size_t i = 0; i < files.count; i++) {
        const char *path = files.paths[i];
        size_t rule = 0;
        while (rule < COUNT_OF(REFUSALS) && !strstr(path, REFUSALS[rule][0])) rule++;
        const char *expected = rule < COUNT_OF(REFUSALS) ? REFUSALS[rule][1] : NULL;
        Bytes file = read_file("%s", path);
        Movie movie;
        Error error = {0};
        bool read = movie_read(&movie, &(MovieSource){.file = bytes_span(&file), .name = path}, &error);
        if (read ? expected != NULL : !expected || strcmp(error.code, expected) != 0)
            fail_msg("%s: expected %s; %s", path, expected ? expected : "a movie", read ? "it was read" : error.detail);
        if (read) {
            /* binary.fm2 is a TAS Editor project under the wrong name. */
            assert_string_equal(movie.format, strstr(path, "/binary.fm2") ? "fm3" : ending + 1);
            movie_free(&movie);
        }
        bytes_free(&file);
    }
    file_list_free(&files);
}

static void tasvideos_samples_are_read_or_refused_by_name(void **state) {
    (void)state;
    need_corpus("tasvideos");
    check_folder(SAMPLES, ".bk2", 89);
    check_folder(SAMPLES, ".tasproj", 1);
    check_folder(SAMPLES, ".fm3", 11);
    check_folder(SAMPLES, ".fm2", 11);
}

static void console_verified_movies_are_read(void **state) {
    (void)state;
    need_corpus("NES_replay_files");
    check_folder("NES_replay_files", ".bk2", 74);
    check_folder("NES_replay_files", ".r08", 126);
}

static void fceux_movies_and_projects_are_read(void **state) {
    (void)state;
    need_corpus("feos-tas");
    check_folder("feos-tas", ".fm2", 6);
    check_folder("feos-tas", ".fm3", 12);
}

static void solutions_are_read(void **state) {
    (void)state;
    need_corpus("quickerNES");
    check_folder("quickerNES", ".sol", 31);
}

static void movies_of_older_emulators_are_read(void **state) {
    (void)state;
    need_corpus("adelikat-tas");
    check_folder("adelikat-tas", ".fcm", 4);
    check_folder("adelikat-tas", ".bkm", 6);
    check_folder("adelikat-tas", ".fm2", 38);
    check_folder("adelikat-tas", ".bk2", 7);
}

static void searched_solutions_and_console_replays_are_read(void **state) {
    (void)state;
    need_corpus("jaffarPlus");
    need_corpus("TASBot-Projects");
    check_folder("jaffarPlus", ".sol", 856);
    check_folder("TASBot-Projects", ".r08", 183);
}

static void mesen_movies_are_read_and_three_warn_of_the_cpus_test_mode(void **state) {
    (void)state;
    need_corpus("MesenTests");
    FileList files = corpus_files("MesenTests", ".mtp");
    size_t warnings = 0;
    for (size_t i = 0; i < files.count; i++) {
        Bytes file = read_file("%s", files.paths[i]);
        Movie movie = must_read(bytes_span(&file), files.paths[i]);
        assert_string_equal(movie.format, "mmo");
        warnings += movie.warnings.count;
        movie_free(&movie);
        bytes_free(&file);
    }
    assert_int_equal(files.count, 248);
    assert_int_equal(warnings, 3);
    file_list_free(&files);
}

typedef struct {
    const char *name, *before, *newline, *after;
    unsigned width; /* bytes a character */
    bool big_endian;
} Saving;

static Bytes save_as(Span text, const Saving *saving) {
    Bytes latin = {0}, out = {0};
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] == '\n')
            bytes_printf(&latin, "%s", saving->newline);
        else if (text.data[i] != '\r')
            bytes_append(&latin, &text.data[i], 1);
    }
    bytes_printf(&latin, "%s", saving->after);
    bytes_printf(&out, "%s", saving->before);
    for (size_t i = 0; i < latin.size; i++)
        bytes_append_le(&out, latin.data[i] << 8 * saving->big_endian, saving->width);
    bytes_free(&latin);
    return out;
}

static void assert_same_movie(const Movie *clean, Bytes file) {
    Movie movie = must_read(bytes_span(&file), NULL);
    uint8_t expected[20], actual[20];
    input_log_sha1(&clean->rows, expected);
    input_log_sha1(&movie.rows, actual);
    assert_memory_equal(actual, expected, sizeof actual);
    assert_string_equal(movie.format, clean->format);
    assert_string_equal(movie.author, clean->author);
    assert_string_equal(movie.checksum, clean->checksum);
    assert_int_equal(movie.rerecords, clean->rerecords);
    assert_int_equal(movie.warnings.count, clean->warnings.count);
    assert_true(profile_equal(&movie.start.profile, &clean->start.profile));
    movie_free(&movie);
    bytes_free(&file);
}

static const Saving SAVINGS[] = {
    {"CRLF", "", "\r\n", "", 1, false},
    {"CR", "", "\r", "", 1, false},
    {"a BOM", "\xEF\xBB\xBF", "\n", "", 1, false},
    {"blank lines", "", "\n", "\n\n  \n\x1A", 1, false},
    {"UTF-16", "\xFF\xFE", "\r\n", "", 2, false},
    {"UTF-16, big-endian", "\xFE\xFF", "\n", "", 2, true},
    {"UTF-16 with no BOM", "", "\r\n", "", 2, false},
};

static void how_a_text_movie_was_saved_changes_nothing(void **state) {
    (void)state;
    static const char *const TEXTS[] = {
        "version 3\nrerecordCount 5\ncomment author Zoe\nromChecksum 0x000102030405060708090A0B0C0D0E0F\n"
        "|0|R......A|........||\n|1|........|....T...||\n",
        "|..|U.......|\n|.r|......BA|\n",
    };
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        Span text = text_span(TEXTS[i]);
        Movie clean = must_read(text, NULL);
        for (size_t n = 0; n < COUNT_OF(SAVINGS); n++) assert_same_movie(&clean, save_as(text, &SAVINGS[n]));
        assert_same_movie(&clean, zip_of("run.txt", text, NULL));
        assert_same_movie(&clean, zip_of("__MACOSX/._run.fm2", text_span("x"), "notes.txt", text_span("My run."),
                                         "runs/run.FM2", text, NULL));
        movie_free(&clean);
    }
}

static void how_a_bk2s_members_were_saved_changes_nothing(void **state) {
    (void)state;
    Span header = text_span("Platform NES\nAuthor Zoe\n"), log = text_span("[Input]\nLogKey:#P1 A|\n|A|\n|.|\n");
    Bytes zip = zip_of("Header.txt", header, "Input Log.txt", log, NULL);
    Movie clean = must_read(bytes_span(&zip), NULL);
    for (size_t n = 0; n < COUNT_OF(SAVINGS); n++) {
        Bytes a = save_as(header, &SAVINGS[n]), b = save_as(log, &SAVINGS[n]);
        assert_same_movie(&clean, zip_of("run/Header.txt", bytes_span(&a), "run/Input Log.txt", bytes_span(&b), NULL));
        bytes_free(&a);
        bytes_free(&b);
    }
    assert_same_movie(&clean, zip_of("run.bk2", bytes_span(&zip), NULL));
    movie_free(&clean);
    bytes_free(&zip);
}

static void an_author_in_a_legacy_code_page_becomes_utf8(void **state) {
    (void)state;
    Movie movie = must_read(text_span("version 3\ncomment author Zo\xEB\n|0|........|........||\n"), NULL);
    assert_string_equal(movie.author, "Zo\xC3\xAB");
    movie_free(&movie);
}

static void no_break_spaces_part_a_key_from_its_value(void **state) {
    (void)state;
    Movie movie = must_read(text_span("version 3\ncomment\xC2\xA0"
                                      "author\xC2\xA0Zoe\npalFlag\xA0"
                                      "1\n"),
                            NULL);
    assert_string_equal(movie.author, "Zoe");
    assert_int_equal(movie.start.region, REGION_PAL);
    movie_free(&movie);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tasvideos_samples_are_read_or_refused_by_name),
        cmocka_unit_test(console_verified_movies_are_read),
        cmocka_unit_test(fceux_movies_and_projects_are_read),
        cmocka_unit_test(solutions_are_read),
        cmocka_unit_test(movies_of_older_emulators_are_read),
        cmocka_unit_test(searched_solutions_and_console_replays_are_read),
        cmocka_unit_test(mesen_movies_are_read_and_three_warn_of_the_cpus_test_mode),
        cmocka_unit_test(how_a_text_movie_was_saved_changes_nothing),
        cmocka_unit_test(how_a_bk2s_members_were_saved_changes_nothing),
        cmocka_unit_test(no_break_spaces_part_a_key_from_its_value),
        cmocka_unit_test(an_author_in_a_legacy_code_page_becomes_utf8),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
