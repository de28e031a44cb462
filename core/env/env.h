/* A reinforcement-learning environment, as in Gymnasium: a batch of consoles that play episodes with the same settings.
 *
 *     for each console, on any thread:   env_step(env, workspace, index, input, &results);
 *
 * Consoles share no mutable state, so different threads may step different consoles. Each thread needs its own
 * Workspace. A console's results depend only on the settings, its seed and its inputs.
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
    bool max_pool;       /* take each pixel's maximum over a step's last two frames */
    double sticky;       /* the probability, on each frame, of repeating the previous frame's input */
    unsigned noop_max;   /* an episode begins with 1 to this many frames of no input */
    uint64_t max_steps;  /* 0 for no limit */
    Autoreset autoreset;
    ObservationSettings observation;
    Scenario scenario; /* its arrays must outlive the environment */
    bool record;       /* keep each console's last finished episode as a movie */
    bool draw;         /* draw each step's last frame even for an observation of RAM */
} EnvSettings;

/* The output arrays of steps and resets. Each has an entry for every console. */
typedef struct {
    uint8_t *observation;
    float *reward;
    bool *terminated, *truncated, *jammed;
    int64_t *info;       /* [variable][console] */
    int64_t *final_info; /* likewise; only for AUTORESET_SAME_STEP, and zero where no episode ended */
} EnvResults;

/* One console's episode statistics. */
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

/* The additional bytes that recorded movies now take. */
size_t env_movies_footprint(const Env *env);

/* Every episode begins as a copy of `start`, which may be freed after this call. Console i gets the seed i. Call
 * env_reset on each console before anything else. */
Env *env_new(const EnvSettings *settings, const Console *start, Error *error);
void env_free(Env *env);

Workspace *workspace_new(const Env *env, Error *error);
void workspace_free(Workspace *workspace);

void env_seed(Env *env, size_t index, uint64_t seed);

/* Begins an episode. Like env_step, it returns the number of frames that it ran. */
unsigned env_reset(Env *env, Workspace *workspace, size_t index);

/* A step stops at the frame that ends its episode. With AUTORESET_DISABLED, later steps play on from there. */
unsigned env_step(Env *env, Workspace *workspace, size_t index, Input input, const EnvResults *results);

/* Writes the console's current observation and variables to the results, with no reward and no end of episode. */
void env_report(const Env *env, size_t index, const EnvResults *results);

/* For AUTORESET_SAME_STEP: the last observation of the episode that the last step ended. */
const uint8_t *env_final_observation(const Env *env, size_t index);

const EnvSettings *env_settings(const Env *env);
const Console *env_console(const Env *env, size_t index);
const Progress *env_progress(const Env *env, size_t index);

/* Returns a copy of the console for taking a screenshot. Free it with console_free. If this environment's steps draw
 * nothing, the copy runs one more frame, with the same buttons held, so that it has a picture. */
Console *env_preview(const Env *env, size_t index, Error *error);

/* The inputs of the console's last finished episode, or NULL if there is none or nothing is recorded. */
const Recorder *env_last_episode(const Env *env, size_t index);

/* Save and load `count` consoles, starting at index `first`. The file has the machines, their random generators, sticky
 * inputs, frame stacks and episode statistics, but not the settings (see docs/state-file.md). Loading needs the same
 * ROM, region, count and observation, or it fails with ERROR_CONFLICT. A damaged file gives ERROR_REFUSED. */
bool env_save(const Env *env, size_t first, size_t count, Bytes *out, Error *error);
bool env_load(Env *env, Workspace *workspace, size_t first, size_t count, Span file, Error *error);
