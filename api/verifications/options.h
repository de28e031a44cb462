/* What a judge may say about a verification, in a request's `options` part or on a command line. */
#pragma once

#include "api/console/start.h"
#include "core/env/variable.h"
#include "core/replay/verify.h"

enum { MAX_EXTRA_FRAMES = 1000000, MAX_GOAL_CONDITIONS = 64, MAX_EXPECTED_CHECKPOINTS = 100000 };

typedef struct {
    Variable variable;
    const char *type; /* as it was spelled */
    Comparison operation;
    int64_t reference;
} GoalCondition;

typedef struct {
    Checkpoint end;
    const Checkpoint *checkpoints;
    size_t checkpoint_count;
    const GoalCondition *goal;
    size_t goal_count;
} Expectation;

/* Starts as {0}. What it points to lasts as long as the scope that it was read in. */
typedef struct {
    const char *rom;
    int format; /* an index of MOVIE_FORMAT_NAMES */
    bool has_format;
    MovieReading reading; /* set only for a stored verification */
    Start start;
    int64_t extra_frames, checkpoint_interval;
    Expectation expect;
} VerifyOptions;

#define PARAM_MOVIE_FORMAT(name, options) \
    PARAM_CHOICE(name, &(options)->format, MOVIE_FORMAT_NAMES), .given = &(options)->has_format
#define PARAM_EXTRA_FRAMES(name, options) PARAM_INT(name, &(options)->extra_frames, 0, MAX_EXTRA_FRAMES)
#define PARAM_CHECKPOINT_INTERVAL(name, options) PARAM_INT(name, &(options)->checkpoint_interval, 1, MOVIE_MAX_FRAMES)
#define PARAM_EXPECT(name, options) PARAM(name, param_expect, Expectation, &(options)->expect)

/* Both read into an Expectation. */
ParamReader param_expect, param_checkpoints;

/* Reads a JSON object over what `options` holds already. */
bool verify_options_read(VerifyOptions *options, const ParamValue *object, Error *error);

/* Shows the tables of the options, for the OpenAPI document. */
void verify_options_show_tables(ParamProbe *probe);
