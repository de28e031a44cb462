/* The things of one kind that live in memory under an id: instances, or environments.
 *
 * A thing's struct begins with a Resource. Calls that `use` one take turns in the order that they came. Deleting it
 * never waits: the id is gone at once, a call in progress stops at its next call_pace, and the last one out frees it.
 */
#pragma once

#include "api/http/call.h"

enum { RESOURCE_ID_SIZE = 17 };

typedef struct Registry Registry;
typedef struct Resource Resource;

struct Resource {
    char id[RESOURCE_ID_SIZE];
    int64_t created; /* seconds since 1970 */

    /* Not for its owner. */
    int64_t serial;
    void (*destroy)(Resource *resource);
    Gate turn;
    atomic_uint references;
    atomic_bool deleted;
    _Atomic uint64_t last_used;
};

/* Writes the members of a thing's JSON object. Another call may be using the thing meanwhile, so read only what is
 * constant or atomic. */
typedef void Describer(Json *json, Resource *resource);

/* `noun` is for messages. */
Registry *registry_new(const char *noun, Error *error);
void registry_free(Registry *registry);
size_t registry_count(Registry *registry);

/* Gives the thing its id and takes it over, even on failure. The call may look at it until its handler returns. */
bool registry_add(Registry *registry, Call *call, Resource *resource, void (*destroy)(Resource *), Error *error);

/* The thing whose id is the path's first argument, for this call alone until its handler returns. */
void *registry_use(Registry *registry, Call *call, Error *error);

/* Whole handlers, for GET on the collection (READS_QUERY), and GET and DELETE on one thing. */
bool registry_list(Registry *registry, Call *call, Describer *describe, Error *error);
bool registry_get(Registry *registry, Call *call, Describer *describe, Error *error);
bool registry_delete(Registry *registry, Call *call, Error *error);

/* Deletes the things that no call has named for so many nanoseconds. */
void registry_sweep(Registry *registry, uint64_t idle);
