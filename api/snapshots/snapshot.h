/* States kept in the store, in zstd. */
#pragma once

#include "api/http/call.h"

/* Both last until the handler returns. */
typedef struct {
    const char *rom;
    Span state; /* for state_load */
} Snapshot;

bool snapshot_read(Call *call, const char *id, Snapshot *snapshot, Error *error);

/* Appends the state file, compressed and with a checksum. */
bool snapshot_compress(Span state, Bytes *out, Error *error);

/* The other way round. The state lasts until the scope closes. */
bool snapshot_expand(Span packed, Span *state, Scope *scope, Error *error);

/* Fails with the error for an id that is not there. */
bool snapshot_missing(const char *id, Error *error);
