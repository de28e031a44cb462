/* A reinforcement-learning environment, as in Gymnasium: a batch of consoles that play episodes with the same settings.
 *
 *     for each console, on any thread:   env_step(env, workspace, index, input, &results);
 *
 * Consoles share no mutable state, so different threads may step different consoles. Each thread needs its own
 * Workspace. A console's results depend only on the settings, its seed and its inputs.
 */
#pragma once

#include "core/env/script/script.h"
#include "core/env/settings.h"
#include "core/formats/movie/recorder.h"
#include "core/machine/console/memory.h"

typedef struct Env Env;
typedef struct Workspace Workspace;

/* The output arrays of steps and resets. Each has an entry for every console. */
typedef struct {
    uint8_t *observations[MAX_OBSERVATIONS];
    float *reward; /* [console][player] */
    bool *terminated, *truncated, *jammed;
    int64_t *info;       /* [variable][console] */
    int64_t *final_info; /* likewise; only for AUTORESET_SAME_STEP, and zero where no episode ended */
    uint8_t *ram;        /* as from env_read_ram; may be NULL */
    size_t ram_size;
} EnvResults;

enum { NO_START = -1 };

/* One console's episode statistics. The rewards are the first player's, before clipping. With `episodic_life`, an
 * episode here is still a whole game. */
typedef struct {
    uint64_t steps; /* of this episode */
    double total;   /* its rewards so far */
    float reward;   /* of the last step */
    bool terminated, truncated;
    Input input;   /* of the last frame */
    int64_t start; /* which of the starts this episode began from, or NO_START */
} Progress;

/* The episodes that a console has finished. */
typedef struct {
    uint64_t episodes;   /* that have ended */
    uint64_t last_steps; /* of the last of those */
    double last_total;
    bool just_ended; /* in the last step */
} Tally;

/* The bytes of memory that env_new and workspace_new would take. */
size_t env_footprint(const EnvSettings *settings);
size_t workspace_footprint(const EnvSettings *settings);

/* The additional bytes that recorded movies now take. */
size_t env_movies_footprint(const Env *env);

/* Console i gets the seed i. Call env_reset on each console before anything else. */
Env *env_new(const EnvSettings *settings, Error *error);
void env_free(Env *env);

Workspace *workspace_new(const Env *env, Error *error);
void workspace_free(Workspace *workspace);

/* Like state_load. If the file has no picture, the console gets that of the next frame, so that an agent's first
 * observation is not blank. */
bool env_read_state(Console *console, Span file, Error *error);

/* A console from a state file, that console `index` can begin an episode from. Free it with console_free. */
Console *env_start_new(const Env *env, size_t index, Span file, Error *error);

/* What a reset chooses. With {0}, the console's random numbers run on and draw the start. */
typedef struct {
    bool seeded, has_start;
    uint64_t seed;
    size_t start;           /* with `has_start`: one of the starts of the console's game, unless there is a `console` */
    const Console *console; /* from env_start_new */
} EnvRestart;

/* Begins an episode. After a lost life, the game plays on unless `restart` chooses something. Like env_step, it
 * returns the number of frames that it ran. */
unsigned env_reset(Env *env, Workspace *workspace, size_t index, const EnvRestart *restart);

/* A step stops at the frame that ends its episode. With AUTORESET_DISABLED, later steps play on from there. */
unsigned env_step(Env *env, Workspace *workspace, size_t index, Input input, const EnvResults *results);

/* A step's frames without its scenario: there is no reward and no ending, and the episode counts no step. */
unsigned env_advance(Env *env, Workspace *workspace, size_t index, Input input, const EnvResults *results);

/* The scenario without a frame, as scenario_judge and then its scripts. The episode takes no notice of the result. */
bool env_judge(Env *env, size_t index, int64_t values[], float rewards[MAX_PLAYERS], bool *done, Error *error);

/* A script that fails during a reset, a step or a restore leaves its error in the workspace, until that is cleared. Its
 * console must then be reset or loaded before it steps again. NULL if none has failed. */
const Error *workspace_fault(const Workspace *workspace);
void workspace_clear_fault(Workspace *workspace);

/* A console's scripts, or NULL if it has none. env_restart_script runs them afresh, and calls none of their functions.
 */
Script *env_script(Env *env, size_t index);
bool env_restart_script(Env *env, size_t index, Error *error);

/* Writes the console's current observation and variables to the results, with no reward and no end of episode. */
void env_report(const Env *env, Workspace *workspace, size_t index, const EnvResults *results);

/* For AUTORESET_SAME_STEP: the last of one observation in the episode that the last step ended. */
const uint8_t *env_final_observation(const Env *env, size_t index, size_t observation);

/* The settings' `starts` are the environment's own copies. */
const EnvSettings *env_settings(const Env *env);
const Console *env_console(const Env *env, size_t index);
unsigned env_game(const Env *env, size_t index);
const Progress *env_progress(const Env *env, size_t index);
const Tally *env_tally(const Env *env, size_t index);

/* The info has the variables of all games. One that a console's game lacks is zero. */
size_t env_info_count(const Env *env);
const char *env_info_name(const Env *env, size_t variable);

/* Writes variable n to values[n * stride]. */
void env_read_info(const Env *env, size_t index, int64_t *values, size_t stride);

/* The console's RAM, then the cartridge's, then zeros, up to `size` bytes. That is at least RAM_SIZE. */
void env_read_ram(const Env *env, size_t index, uint8_t *out, size_t size);

/* Writes to `count` consoles from `first`, or to none of them if it fails. */
bool env_write_memory(Env *env, size_t first, size_t count, MemorySpace space, size_t offset, Span data, Error *error);

/* Returns a copy of the console for taking a screenshot. Free it with console_free. If this environment's steps draw
 * nothing, the copy runs one more frame, with the same buttons held, so that it has a picture. */
Console *env_preview(const Env *env, size_t index, Error *error);

/* The inputs of the console's last finished episode, or NULL if there is none or nothing is recorded. */
const Recorder *env_last_episode(const Env *env, size_t index);

/* Saves `count` consoles, starting at index `first`. The file has the machines, their random generators, sticky inputs,
 * frame stacks and episode statistics, but not the settings (see docs/state-file.md). */
bool env_save(const Env *env, size_t first, size_t count, Bytes *out, Error *error);

/* Loads an environment's state, whatever its observations, or begins episodes from any file that state_load takes.
 * A file of one console goes to all `count`, and each then keeps its own random generator, as with `keep_random`.
 * Another ROM, region or count gives ERROR_CONFLICT, and a damaged file ERROR_REFUSED. */
bool env_load(Env *env, Workspace *workspace, size_t first, size_t count, Span file, bool keep_random, Error *error);
