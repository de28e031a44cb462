/* An environment: consoles that play episodes by the same rules, as Gymnasium means those words.
 *
 *     for each console, on any thread:   env_step(env, workspace, index, input, &results);
 *
 * Consoles share nothing that changes, so different threads may step different ones, each with a Workspace of its own.
 * What a console gives depends on the settings, its seed and its inputs alone.
 */
#pragma once

#include "core/env/observer.h"
#include "core/env/scenario.h"
#include "core/formats/movie/recorder.h"

typedef struct Env Env;
typedef struct Workspace Workspace;

typedef enum { OBSERVE_RGB, OBSERVE_GRAY, OBSERVE_RAM } ObservationKind;
typedef enum { AUTORESET_NEXT_STEP, AUTORESET_SAME_STEP, AUTORESET_DISABLED } Autoreset;

typedef struct {
    ObservationKind kind;
    Crop crop; /* for pictures, as are the width and height */
    unsigned width, height;
    unsigned stack; /* the observations shown together, oldest first; at least 1 */
    bool stacked;   /* the stack is an axis of the shape, even if it is 1 */
} ObservationSettings;

typedef struct {
    size_t count;
    unsigned frame_skip; /* the frames in a step; at least 1 */
    bool max_pool;       /* show the brighter of a step's last two frames */
    double sticky;       /* the chance, for each frame, that the input of the frame before stays */
    unsigned noop_max;   /* an episode begins with 1 to this many frames of no input */
    uint64_t max_steps;  /* 0 for no limit */
    Autoreset autoreset;
    ObservationSettings observation;
    Scenario scenario; /* its arrays must outlive the environment */
    bool record;       /* keep each console's last finished episode as a movie */
    bool draw;         /* draw each step's last frame even for an observation of RAM */
} EnvSettings;

/* Where steps and resets put what they give. Each array has an entry for every console. */
typedef struct {
    uint8_t *observation;
    float *reward;
    bool *terminated, *truncated, *jammed;
    int64_t *info;       /* [variable][console] */
    int64_t *final_info; /* likewise; only for AUTORESET_SAME_STEP, and zero where no episode ended */
} EnvResults;

/* How one console is doing. */
typedef struct {
    uint64_t steps; /* of this episode */
    double total;   /* its rewards so far */
    float reward;   /* of the last step */
    bool terminated, truncated;
    Input input;         /* of the last frame */
    uint64_t episodes;   /* that have ended */
    uint64_t last_steps; /* of the last of those */
    double last_total;
} Progress;

/* The bytes of one console's observation, with its whole stack. */
size_t observation_size(const ObservationSettings *settings);

/* The bytes of memory that env_new and workspace_new would take. */
size_t env_footprint(const EnvSettings *settings, const Console *start);
size_t workspace_footprint(const Console *start);

/* And those that recordings have taken since. */
size_t env_movies_footprint(const Env *env);

/* Every episode begins as a copy of `start`, which need not outlive the call. Console i has the seed i, and needs an
 * env_reset before anything else. */
Env *env_new(const EnvSettings *settings, const Console *start, Error *error);
void env_free(Env *env);

Workspace *workspace_new(const Env *env, Error *error);
void workspace_free(Workspace *workspace);

void env_seed(Env *env, size_t index, uint64_t seed);

/* Begins an episode. Like env_step, it returns the number of frames that it ran. */
unsigned env_reset(Env *env, Workspace *workspace, size_t index);

/* A step stops at the frame that ends its episode. With AUTORESET_DISABLED, later steps play on from there. */
unsigned env_step(Env *env, Workspace *workspace, size_t index, Input input, const EnvResults *results);

/* Puts the console as it stands into the results, with no reward and no ending. */
void env_report(const Env *env, size_t index, const EnvResults *results);

/* For AUTORESET_SAME_STEP: the last observation of the episode that the last step ended. */
const uint8_t *env_final_observation(const Env *env, size_t index);

const EnvSettings *env_settings(const Env *env);
const Console *env_console(const Env *env, size_t index);
const Progress *env_progress(const Env *env, size_t index);

/* A copy of the console to take a screenshot of; free it with console_free. Where steps draw nothing, the copy runs
 * one frame more, with the buttons held, to have a picture. */
Console *env_preview(const Env *env, size_t index, Error *error);

/* The inputs of the console's last finished episode, or NULL if there is none or nothing is recorded. */
const Recorder *env_last_episode(const Env *env, size_t index);

/* The state of `count` consoles from `first`, as a file for any famid: the machines, their random numbers, sticky
 * inputs, stacked observations and episodes. It holds no settings, and loads wherever the ROM, region, count and
 * observation are the same; otherwise the error is ERROR_CONFLICT, and for a damaged file ERROR_REFUSED. */
bool env_save(const Env *env, size_t first, size_t count, Bytes *out, Error *error);
bool env_load(Env *env, Workspace *workspace, size_t first, size_t count, Span file, Error *error);
