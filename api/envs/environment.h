/* An environment as the service holds it: core/env's consoles, with their ROM, actions and running totals. */
#pragma once

#include "api/roms/rom_cache.h"
#include "api/service/registry.h"
#include "core/env/env.h"

enum { RECENT_EPISODES = 100, MAX_CONSOLES = 1 << 20 };

extern const char *const OBSERVATION_KINDS[], *const AUTORESET_MODES[];

/* What environment_describe may read while another call steps the consoles. */
typedef struct {
    uint64_t steps, frames, episodes;
    double returns[RECENT_EPISODES]; /* of the latest episodes, in a ring */
    uint64_t window_start, window_frames, last_step;
    double frames_per_second; /* over the last whole window */
} Totals;

typedef struct {
    Resource resource;
    Service *service;
    Scope owned; /* all that the members below point to */
    HeldRom *rom;
    Env *env;
    InputList actions;    /* with no items, an action is an input */
    const char *snapshot; /* its id, or NULL */
    ConsoleOptions start;
    unsigned lanes; /* the threads that may step it at once, each with a workspace */
    Workspace **workspaces;
    size_t charged_consoles, charged_movies; /* to --max-instances and --max-memory */

    pthread_mutex_t totals_mutex;
    Totals totals;
} Environment;

/* The environment that the path names, for this call alone. */
Environment *environment_use(Call *call, Error *error);

/* A query's choice of one console. The environment is NULL while the route is being described. */
#define PARAM_INDEX_OF(index, environment) \
    PARAM_INT("index", index, 0, ((environment) ? env_settings((environment)->env)->count : MAX_CONSOLES) - 1)
#define PARAM_INDEX(index, environment) PARAM_INDEX_OF(index, environment), .help = "Which console, from 0."
#define PARAM_INDEX_OR_ALL(index, one, environment) \
    PARAM_INDEX_OF(index, environment), .given = (one), .help = "One console alone. By default, all."

Describer environment_describe;

/* [count, stack, height, width, 3], less the axes that it lacks. Returns how many there are. */
unsigned environment_shape(const Environment *environment, size_t shape[5]);

/* Adds a batch to the totals. `results` is NULL unless it was a step. */
void environment_count(Environment *environment, uint64_t frames, const EnvResults *results);

/* Runs for one console, and returns the frames that it took. */
typedef unsigned Task(Env *env, Workspace *workspace, size_t index, const void *context);

/* Runs the task for every console, across the service's threads. If the call is no longer wanted, a long batch stops
 * between two consoles, and those that have moved stay so. */
bool environment_run(Call *call, Environment *environment, Task *task, const void *context, uint64_t *frames,
                     Error *error);

/* POST /v1/envs, POST .../reset, POST .../step and PUT .../state. */
Handler environment_create, environment_reset, environment_step, environment_load;
