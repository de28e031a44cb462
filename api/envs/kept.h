/* An environment across a restart. It is made again from its origin: the request that first made it, and the snapshots
 * which that named, since they may have been deleted. Its clones and consoles are then loaded. */
#pragma once

#include "api/envs/environment.h"
#include "api/snapshots/snapshot.h"

/* What was read from the store: the values of the first part, and the other parts. */
typedef struct {
    Span head, parts;
} KeptEnvironment;

/* Call before building the environment. `kept` is NULL for a new one. */
bool kept_set_origin(Call *call, Environment *environment, const KeptEnvironment *kept, Error *error);

/* In place of snapshot_read, while the environment is built. */
bool kept_read_snapshot(Call *call, Environment *environment, const char *id, Snapshot *snapshot, Error *error);

/* Call once the environment is built. */
bool kept_load(Environment *environment, const KeptEnvironment *kept, Error *error);

/* POST /v1/envs, or with `kept`, the same for an environment that comes back. In create.c. */
bool environment_make(Call *call, const KeptEnvironment *kept, Error *error);

/* In clones.c. The first appends a part for each clone, and the second takes one such part's values. */
bool environment_keep_clones(const Environment *environment, Bytes *parts, Error *error);
bool environment_revive_clone(Environment *environment, Span values, Error *error);
