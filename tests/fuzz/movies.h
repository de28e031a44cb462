/* What the movie formats' fuzz targets share. A movie that is read must also survive being written and read again. */
#pragma once

#include <string.h>

#include "core/formats/movie/format.h"
#include "tests/fuzz/fuzz.h"

static inline void check_rewritten(const Movie *movie, const MovieFormat *format) {
    Rom rom;
    Bytes file = {0};
    Movie again;
    REQUIRE(rom_parse(&rom, demo_file(), NULL) && format->write(movie, &rom, &file, NULL));
    REQUIRE(movie_read(&again, &(MovieSource){.file = bytes_span(&file)}, NULL));
    uint8_t before[20], after[20];
    input_log_sha1(&movie->rows, before);
    input_log_sha1(&again.rows, after);
    /* The demo game has no disks to change. */
    REQUIRE(memcmp(before, after, sizeof before) == 0 || input_log_used(&movie->rows) & INPUT_DISK);
    REQUIRE(movie->rows.frames == again.rows.frames && profile_equal(&movie->start.profile, &again.start.profile));
    movie_free(&again);
    bytes_free(&file);
}

/* For a format that cannot hold every movie. */
static inline void check_written(const Movie *movie, const char *format) {
    Rom rom;
    Bytes file = {0};
    Movie again;
    REQUIRE(rom_parse(&rom, demo_file(), NULL));
    if (movie_write(movie, format, &rom, &file, NULL)) {
        REQUIRE(movie_read(&again, &(MovieSource){.file = bytes_span(&file), .format = format}, NULL));
        REQUIRE(again.rows.frames == movie->rows.frames);
        movie_free(&again);
    }
    bytes_free(&file);
}

static inline void check_movie(bool read, Movie *movie, const Error *error) {
    enum { MOST_ROWS_WRITTEN = 10000 }; /* a few bytes of FCM can stand for millions */
    if (read && movie->rows.frames <= MOST_ROWS_WRITTEN) {
        REQUIRE(!(input_log_used(&movie->rows) & ~(INPUT_MAX | INPUT_DISK | INPUT_MICROPHONE)));
        check_rewritten(movie, &FM2_FORMAT);
        check_rewritten(movie, &BK2_FORMAT);
        check_written(movie, "mmo");
        check_written(movie, "r08");
    } else if (!read) {
        REQUIRE(error->code && *error->detail);
    }
    movie_free(movie);
}

static inline int fuzz_source(MovieSource source) {
    Movie movie = {0};
    Error error = {0};
    source.limit = KIB(256);
    check_movie(movie_read(&movie, &source, &error), &movie, &error);
    return 0;
}

/* A fuzzer cannot get past a zip's checksums, so the input is the members themselves, with a form feed between. */
static inline int fuzz_members(const MovieFormat *format, const char *const *names, Span input) {
    MovieFile file = {.name = "", .is_archive = true};
    for (; *names && input.size; names++) {
        Span content = span_split(&input, '\f');
        Unpacked *member = &file.members[file.member_count++];
        bytes_printf(&member->path, "%s", *names);
        bytes_append(&member->data, content.data, content.size);
    }
    Movie movie = {.start = {.region = REGION_MULTI}};
    Error error = {0};
    check_movie(format->read(&movie, &file, &error), &movie, &error);
    movie_file_close(&file);
    return 0;
}
