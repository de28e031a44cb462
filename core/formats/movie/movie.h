/* A movie file, read: how its console starts, and what is pressed in each row.
 *
 * Reading refuses whatever famid could not replay faithfully, so a Movie can always be played. Beside this file:
 * player.h plays one, verify.h judges the run, checksum.h finds its ROM, and recorder.h writes one.
 */
#pragma once

#include "core/formats/movie/input_log.h"
#include "core/formats/rom/rom.h"

enum { MOVIE_TEXT_SIZE = 256, MOVIE_MAX_WARNINGS = 8, CHECKSUM_TEXT_SIZE = 41, MOVIE_EXPANSION_LIMIT = 512 << 20 };

#define CONSOLE_BUTTONS (INPUT_RESET | INPUT_POWER)

typedef struct {
    struct {
        const char *code;
        char detail[400];
    } items[MOVIE_MAX_WARNINGS];
    size_t count;
} MovieWarnings;

typedef struct {
    const char *format;
    char author[MOVIE_TEXT_SIZE], game[MOVIE_TEXT_SIZE], emulator[MOVIE_TEXT_SIZE]; /* UTF-8; empty if not stated */
    int64_t rerecords;                                                              /* -1 if not stated */
    char checksum[CHECKSUM_TEXT_SIZE]; /* of its ROM: a CRC-32, MD5 or SHA-1 in lower-case hex, or empty */

    ConsoleOptions start; /* REGION_MULTI leaves the region to the ROM's header */
    bool states_ram;      /* the RAM at power-on is the movie's choice, not just its recorder's habit */
    bool by_strobe;       /* a row lasts until the game's next strobe of the pads, not for a frame */
    InputLog rows;

    uint8_t ram[RAM_SIZE]; /* under RAM_PATTERN, the whole of it: a profile has room for only a short pattern */

    MovieWarnings warnings;
} Movie;

/* Ends with NULL. */
extern const char *const MOVIE_FORMAT_NAMES[];

typedef struct {
    Span file;          /* the movie, or an archive around it */
    const char *name;   /* settles what the content leaves open; may be NULL */
    const char *format; /* overrides both; may be NULL */
    size_t limit;       /* the bytes that an archive may expand to; 0 for MOVIE_EXPANSION_LIMIT */
} MovieSource;

bool movie_read(Movie *movie, const MovieSource *source, Error *error);
void movie_free(Movie *movie);

/* Plays the movie under another of PROFILES. What the movie itself says of RAM and ports still holds. */
void movie_set_profile(Movie *movie, const char *name);

/* Keeps the first warning of each code. */
void movie_warn(MovieWarnings *warnings, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* What TASVideos divides by to turn frames into seconds. */
double movie_frame_rate(Region region);
