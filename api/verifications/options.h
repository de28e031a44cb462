/* What a judge may say about a verification, in a request's `options` part or on a command line. */
#pragma once

#include "api/console/goal.h"
#include "api/console/start.h"
#include "core/replay/verify.h"

enum { MAX_EXTRA_FRAMES = 1000000, MAX_BLANK_ROWS = 1000000, MAX_EXPECTED_CHECKPOINTS = 100000 };

typedef struct {
    Checkpoint end;
    const Checkpoint *checkpoints;
    size_t checkpoint_count;
    Goal goal;
} Expectation;

/* How an R08 is fed. */
typedef struct {
    int by_frame;
    bool has_latch;
    int64_t blank;
    Replay replay; /* only its resets */
} Feeding;

/* Starts as {0}. What it points to lasts as long as the scope that it was read in. */
typedef struct {
    const char *rom;
    int format; /* an index of MOVIE_FORMAT_NAMES */
    bool has_format;
    int as_version; /* an index of READING_NAMES */
    bool has_as_version;
    MovieReading reading; /* set only for a stored verification */
    Start start;
    Feeding feeding;
    int64_t extra_frames, checkpoint_interval;
    Expectation expect;
    bool strict;
} VerifyOptions;

#define PARAM_MOVIE_FORMAT(name, options) \
    PARAM_CHOICE(name, &(options)->format, MOVIE_FORMAT_NAMES), .given = &(options)->has_format
#define PARAM_AS_VERSION(name, options)                                \
    PARAM_CHOICE(name, &(options)->as_version, READING_NAMES),         \
        .given = &(options)->has_as_version, .placeholder = "VERSION", \
        .help = "Read the movie, and take its profile, as that release of famid did."
#define PARAM_EXTRA_FRAMES(name, options) PARAM_INT(name, &(options)->extra_frames, 0, MAX_EXTRA_FRAMES)
#define PARAM_CHECKPOINT_INTERVAL(name, options) PARAM_INT(name, &(options)->checkpoint_interval, 1, MOVIE_MAX_FRAMES)
#define PARAM_STRICT(options)                 \
    PARAM_BOOL("strict", &(options)->strict), \
        .help = "Fail a run on the wrong ROM, or one that starts from a save or by a famid_start line."
#define PARAM_EXPECT(name, options) PARAM(name, param_expect, Expectation, &(options)->expect)

extern const char *const LATCH_NAMES[];
ParamReader param_resets;

// clang-format off
#define R08_PARAMS(options, resets_name) \
    {PARAM_CHOICE("latch", &(options)->feeding.by_frame, LATCH_NAMES), .given = &(options)->feeding.has_latch, \
     .placeholder = "strobe|frame", \
     .help = "Whether an R08 has a row for each strobe of the controllers, or for each frame that reads them."}, \
    {PARAM_INT("blank", &(options)->feeding.blank, 0, MAX_BLANK_ROWS), .placeholder = "N", \
     .help = "Rows with nothing pressed to put before an R08's first."}, \
    {PARAM(resets_name, param_resets, Replay, &(options)->feeding.replay), .repeats = true, .placeholder = "ROW", \
     .schema = SCHEMA_LIST("{\"type\":\"integer\",\"minimum\":0,\"maximum\":16777216}"), .max = MAX_REPLAY_RESETS, \
     .help = "Press Reset once the game has taken this many of an R08's rows. 0 starts the run from Reset."}
// clang-format on

/* Both read into an Expectation. */
ParamReader param_expect, param_checkpoints;

/* Reads a JSON object over what `options` holds already. */
bool verify_options_read(VerifyOptions *options, const ParamValue *object, Error *error);

/* Shows the tables of the options, for the OpenAPI document. */
void verify_options_show_tables(ParamProbe *probe);
