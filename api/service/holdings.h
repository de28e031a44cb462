/* Who owns what in the store, and how much of it there may be. ROMs, snapshots, verifications, DATs and saves each
 * have an `owner` and a `size`, and the sizes count towards --max-store and the owner's quota. */
#pragma once

#include "api/service/caller.h"
#include "api/service/service.h"

/* The collections whose things are stored, then NULL. Each is also the name of its table. */
extern const char *const STORED_COLLECTIONS[];

/* store_write, for statements that add things of `size` bytes for the caller. */
bool holdings_write(Service *service, const Caller *caller, size_t size, const Sql *statements, size_t count,
                    int64_t *changed, Error *error);

/* `owner` is left as it is if there is no such thing. */
bool holdings_owner(Service *service, const char *collection, const char *id, char owner[OWNER_SIZE], Error *error);
