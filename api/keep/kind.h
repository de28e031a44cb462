/* What the keeper needs of instances and of environments. */
#pragma once

#include "api/keep/parts.h"
#include "api/service/registry.h"

typedef struct {
    const char *name; /* in the store and the log */
    Registry *(*registry)(const Service *service);

    /* Appends the thing's parts. The caller has its turn. It may stop early if the thing is deleted. */
    bool (*keep)(Resource *resource, Bytes *parts, Error *error);

    /* Makes the thing again from those parts, and gives it to registry_add. The call is its owner's. */
    bool (*revive)(Call *call, Span parts, Terms terms, Error *error);
} KeptKind;

extern const KeptKind KEPT_INSTANCES, KEPT_ENVIRONMENTS;

#define KEPT_DELETE(kind, serial) \
    SQL("DELETE FROM kept_consoles WHERE kind = ? AND serial = ?", sql_text((kind)->name), sql_int(serial))

/* Appends a first part with what the registry knows of the thing, and then its kind's parts. */
bool kind_keep(const KeptKind *kind, Resource *resource, Bytes *parts, Error *error);

/* Brings back all the things of that kind that are in the store, before any call is served. One that does not come
 * back is reported to `warn`, and stays in the store for the next start unless it never can. */
bool kind_revive_all(const KeptKind *kind, Service *service, Warn *warn, Error *error);
