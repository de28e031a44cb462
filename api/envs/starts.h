/* The games of an environment, and the places where its episodes begin. */
#pragma once

#include "api/console/start.h"
#include "api/envs/environment.h"

/* A state, sent along or stored as a snapshot. With neither, power-on. */
typedef struct {
    const char *snapshot;
    Span state;
} SavedStart;

/* The fields of POST /v1/envs that say what to play and from where. */
typedef struct {
    const char *rom;
    const cJSON *data, *scenario, *games, *assignment, *starts;
    SavedStart only;
    Start options;
} WantedGames;

enum { MAX_STARTS = 4096 };

/* Holds the ROMs, and fills in the settings' games, assignment and starts. The settings' count, players and kinds of
 * observation must be set. `crop` is that of the games' scenarios: all zeros for none, and NULL if it is not needed.
 * The starts last until the handler returns. */
bool starts_build(Call *call, const WantedGames *wanted, Environment *environment, EnvSettings *settings, Crop *crop,
                  Error *error);

/* Reads a reset's `start`, which may be missing, into the restarts of the consoles that are in the mask. */
bool starts_choose(Call *call, const Env *env, const ParamValue *value, const bool mask[], EnvRestart restarts[],
                   Error *error);

void starts_show_tables(ParamProbe *probe);
