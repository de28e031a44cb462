/* A parsed movie: how the console starts, and which buttons are pressed in each row. A row is usually one frame.
 *
 * movie_read refuses anything that famid cannot replay faithfully, so every Movie can be played. See also checksum.h
 * for finding its ROM, recorder.h for writing one, and core/replay for playing and verifying one.
 */
#pragma once

#include "core/formats/movie/input_log.h"
#include "core/formats/rom/rom.h"

enum { MOVIE_TEXT_SIZE = 256, MOVIE_MAX_WARNINGS = 16, CHECKSUM_TEXT_SIZE = 41, MOVIE_EXPANSION_LIMIT = 512 << 20 };

#define CONSOLE_BUTTONS (INPUT_RESET | INPUT_POWER)

typedef struct {
    struct {
        const char *code;
        char detail[400];
        const char *feature; /* with `frame`, for a warning about something that the run did; otherwise NULL */
        uint64_t frame;
    } items[MOVIE_MAX_WARNINGS];
    size_t count;
} MovieWarnings;

/* The rules by which a file becomes a Movie. A stored verification keeps its own, so a reader that comes to play an
 * accepted file differently must keep the old way for the earlier readings. The numbers are stored. */
typedef enum {
    READING_0_1_0 = 1, /* which also takes its profiles from that release */
    READING_0_2_0 = 2,
    READING_LATEST = READING_0_2_0,
} MovieReading;

/* The release of each, from READING_0_1_0. Ends with NULL. */
extern const char *const READING_NAMES[];

typedef enum {
    ROW_PER_FRAME,
    ROW_PER_STROBE,       /* an R08: the game takes a row each time that it strobes the controllers */
    ROW_PER_POLLED_FRAME, /* an R08 with no rows for lag frames, and one for each other frame */
    ROW_PER_SUBFRAME,     /* SubNESHawk: a row ends at each strobe and at each vblank */
} RowTiming;

enum { MAX_REPLAY_RESETS = 64 };

/* What the person who plays an R08 on a console adds to the file. */
typedef struct {
    uint32_t blank;                     /* rows with nothing pressed, before the first */
    uint32_t resets[MAX_REPLAY_RESETS]; /* Reset is pressed once that many of the file's rows have been taken */
    size_t reset_count;
} Replay;

typedef struct {
    MovieReading reading;
    const char *format;
    char author[MOVIE_TEXT_SIZE], game[MOVIE_TEXT_SIZE], emulator[MOVIE_TEXT_SIZE]; /* UTF-8; empty if not stated */
    int64_t rerecords;                                                              /* -1 if not stated */
    char checksum[CHECKSUM_TEXT_SIZE]; /* of its ROM: a CRC-32, MD5 or SHA-1 in lower-case hex, or empty */

    ConsoleOptions start; /* REGION_MULTI leaves the region to the ROM's header */
    bool states_ram;      /* the movie sets the initial RAM itself, so a change of profile keeps it */
    bool custom_start;    /* it has a famid_start line, or is played under a profile of famid 0.1.0 */
    bool is_from_0_1_0;   /* that release exported it */
    Bytes state;          /* the savestate that the movie starts from; empty for power-on */
    Bytes battery;        /* the saved game that it starts with, or nothing */

    InputLog rows;
    RowTiming timing;
    Replay replay;
    uint32_t stated_frames;   /* the length that the header claims, for when rows are not frames; 0 if it has none */
    uint32_t timed_reset_row; /* the first, from 1, that presses Reset on a given cycle of its frame; 0 if none does */
    bool sides_wrap;          /* see fceux_drive.h */
    Bytes subtitles;          /* see subtitles.h */

    uint8_t ram[RAM_SIZE]; /* with RAM_PATTERN, all of the initial RAM: a profile holds only a short pattern */

    MovieWarnings warnings;
} Movie;

/* Ends with NULL. */
extern const char *const MOVIE_FORMAT_NAMES[];

typedef struct {
    Span file;            /* the movie, or an archive around it */
    const char *name;     /* the file name, used if the content does not show the format; may be NULL */
    const char *format;   /* overrides both; may be NULL */
    size_t limit;         /* the bytes that an archive may expand to; 0 for MOVIE_EXPANSION_LIMIT */
    MovieReading reading; /* 0 for that of the famid that exported it, or else READING_LATEST */
} MovieSource;

bool movie_read(Movie *movie, const MovieSource *source, Error *error);
void movie_free(Movie *movie);

/* Whether the path has the extension of a format that famid reads. */
bool is_named_as_movie(const char *path);

/* Appends the movie to `out` in a format that famid writes. ERROR_CONFLICT if the format cannot hold it. */
bool movie_write(const Movie *movie, const char *format, const Rom *rom, Bytes *out, Error *error);

/* Switches the movie to another of PROFILES. The movie's own settings for RAM and controller ports still apply. */
void movie_set_profile(Movie *movie, const char *name);

/* Adds a warning, unless there already is one with that code. */
void movie_warn(MovieWarnings *warnings, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Gives the warning with that code, if it has none yet, the frame and the feature that it is about. */
void movie_place_warning(MovieWarnings *warnings, const char *code, uint64_t frame, const char *feature);

/* What TASVideos divides by to turn frames into seconds. */
double movie_frame_rate(Region region);
