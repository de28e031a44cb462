/* The interface that each movie format implements, and helpers that their readers share. To add a format, write one
 * file and add a row to the table in read.c. */
#pragma once

#include "core/formats/movie/file.h"
#include "core/formats/movie/lines.h"
#include "core/formats/movie/movie.h"

typedef struct {
    const char *name; /* and its files' extension */
    bool (*recognise)(const MovieFile *file);
    bool (*read)(Movie *movie, const MovieFile *file, Error *error);
    bool (*write)(const Movie *movie, const Rom *rom, Bytes *out, Error *error); /* may be NULL */
} MovieFormat;

extern const MovieFormat FM2_FORMAT, FM3_FORMAT, BK2_FORMAT, TASPROJ_FORMAT, MMO_FORMAT, SOL_FORMAT, R08_FORMAT;
extern const MovieFormat FCM_FORMAT, FMV_FORMAT, BKM_FORMAT;

const MovieFormat *movie_format_find(const char *name);

/* These set a Movie's metadata from text in its file. An invalid value is left out, with a warning. */
void movie_set_text(char field[MOVIE_TEXT_SIZE], Span text);
void movie_set_rerecords(Movie *movie, Span number);
void movie_set_checksum(Movie *movie, Span text);

/* Sets the RAM at power-on to a repeating pattern. */
bool movie_set_ram_pattern(Movie *movie, Span pattern, Error *error);

/* Starts the movie with that saved game, and warns of it. */
void movie_set_battery(Movie *movie, Span save);

/* These warn of something that the recorder would pass over too, or that cannot matter. */
void movie_ignore_text(Movie *movie, const Lines *lines, Span text);
void movie_ignore_device(Movie *movie, const char *key, Span value);

/* Warns that the movie is played under the profile of a later emulator. */
void movie_warn_old_recorder(Movie *movie, const char *recorder);

bool movie_add_rows(Movie *movie, Input input, uint64_t count, Error *error);

static inline bool movie_add_row(Movie *movie, Input input, Error *error) {
    return movie_add_rows(movie, input, 1, error);
}

/* Each of these fills in the error for one kind of unsupported movie and returns false, for use as `return refuse_...`.
 * Pass the text from the file that shows the cause. */
bool refuse_saved_state(const char *evidence, Error *error);
bool refuse_version(const char *format, Span version, const char *known, Error *error);
bool refuse_console(Span console, Error *error);
bool refuse_device(Span device, Error *error);
bool refuse_setting(const char *key, Span value, Error *error);
bool refuse_row(const Lines *lines, Span row, const char *expected, Error *error);

/* For a writer. `what` is the part of the movie that the format has no place for. */
bool refuse_to_write(const char *format, const char *what, Error *error);
