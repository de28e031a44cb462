/* An environment as the service holds it: core/env's consoles, with their ROMs, actions and running totals. */
#pragma once

#include "api/envs/shared.h"
#include "api/roms/rom_cache.h"
#include "api/service/registry.h"
#include "core/env/env.h"

enum { RECENT_EPISODES = 100, MAX_CONSOLES = 1 << 20, MAX_GAMES = 256 };

typedef enum { PALETTE_DEFAULT, PALETTE_FCEUMM, PALETTE_FILE } PaletteChoice;

extern const char *const OBSERVATION_KINDS[], *const AUTORESET_MODES[], *const PALETTE_NAMES[];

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
    Scope owned;              /* all that the members below point to */
    HeldRom *roms[MAX_GAMES]; /* of each game */
    Env *env;
    InputList actions, buttons; /* with no items in either, an action is an input */
    PaletteChoice palettes[MAX_OBSERVATIONS];
    const char *snapshot;   /* its id, or NULL */
    const char *lives_name; /* the variable of `episodic_life`, or NULL */
    unsigned lanes;         /* the threads that may step it at once, each with a workspace */
    Workspace **workspaces;
    size_t charged_consoles, charged_movies; /* to --max-instances and --max-memory */
    SharedMemory shared;
    Bytes *origin;     /* see kept.h; NULL without --keep-consoles */
    Bytes slot_header; /* of the last answer in shared memory, which the next usually repeats */
    size_t slot_header_ram_size;

    /* A batch that was stopped halfway leaves every console so, until it is reset, loaded or restored. */
    bool *interrupted;
    atomic_size_t interrupted_count;

    Bytes clones; /* see clones.c */
    uint64_t clones_made;
    atomic_size_t clone_count;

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

/* The choices of a query's `ram`, in the order of RAM_CHOICE_KINDS. */
extern const char *const RAM_CHOICES[];
extern const ObservationKind RAM_CHOICE_KINDS[];

Describer environment_describe;

/* Writes an observation's shape as a list, with `rows` as its first axis. */
void environment_write_shape(Json *json, const char *key, const ObservationSettings *seen, size_t rows);

/* About the most that one console takes in a saved state. */
size_t environment_state_size(const Environment *environment, size_t index);

/* Adds a batch to the totals. */
void environment_count(Environment *environment, uint64_t frames, bool is_step);

/* Runs for one console, and returns the frames that it took. */
typedef unsigned Task(Env *env, Workspace *workspace, size_t index, const void *context);

/* Runs the task for every console, across the service's threads. If the call is no longer wanted, a long batch stops
 * between two consoles. If the task `moves` them, they are then all marked as interrupted. */
bool environment_run(Call *call, Environment *environment, Task *task, const void *context, bool moves,
                     uint64_t *frames, Error *error);

/* Fails if a script has failed since the last call. That too leaves every console interrupted. */
bool environment_check_scripts(Environment *environment, Error *error);

/* Call this when a console has been put in a state that the client knows. */
void environment_settle(Environment *environment, size_t index);

void environment_free_clones(Environment *environment);

/* Shows the tables inside POST /v1/envs, for the OpenAPI document. */
void environment_show_tables(ParamProbe *probe);

Handler environment_create, environment_reset, environment_step, environment_load, environment_share_memory;
Handler environment_run_scenario;
Handler environment_clone, environment_restore, environment_release, environment_save_clone;
