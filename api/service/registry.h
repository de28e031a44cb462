/* The things of one kind that live in memory under an id: instances, or environments.
 *
 * A thing's struct begins with a Resource. Calls that `use` one take turns in the order that they came. Deleting it
 * waits for no call: the id is gone at once, a call in progress stops at its next call_pace, and the last one out frees
 * it.
 */
#pragma once

#include "api/keep/history.h"

enum { RESOURCE_ID_SIZE = 17, LABEL_SIZE = 256, MAX_LEASE = 365 * 86400 };

typedef struct Registry Registry;
typedef struct Resource Resource;

/* What a request asks for when it makes a thing. */
typedef struct {
    const char *label; /* or NULL */
    int64_t lease;     /* seconds; 0 for none */
    size_t consoles;   /* that it has, for its owner's quota */
    size_t memory;     /* that it and its ROMs hold for as long as it lives, besides the reserve */
    Reserve *reserve;  /* or NULL; it stays the thing's to release */
} Terms;

// clang-format off
#define TERMS_PARAMS(terms)                                                                                  \
    {PARAM_TEXT("label", &(terms)->label), .max = LABEL_SIZE - 1,                                            \
     .help = "Any text of up to 255 bytes, to know it by in lists."},                                        \
    {PARAM_INT("lease", &(terms)->lease, 1, MAX_LEASE),                                                      \
     .help = "It is deleted once no call has named it for so many seconds. Any call renews that, a GET too."}
// clang-format on

struct Resource {
    char id[RESOURCE_ID_SIZE];
    int64_t created;                           /* seconds since 1970 */
    char owner[OWNER_SIZE], label[LABEL_SIZE]; /* either may be empty */
    int64_t lease;
    size_t consoles, memory;
    Reserve *reserve;

    /* For the registry and the keeper alone. */
    History history;
    int64_t serial;
    void (*destroy)(Resource *resource);
    Gate turn;
    Resource *next_expired;
    atomic_uint references;
    atomic_bool deleted;
    _Atomic uint64_t last_named; /* by any call, on clock_now's clock */
    _Atomic int64_t last_used;   /* by a call that took its turn, in seconds since 1970 */
};

/* Writes the members of a thing's JSON object. Another call may be using the thing meanwhile, so read only what is
 * constant or atomic. */
typedef void Describer(Json *json, Resource *resource);

/* `noun` is for messages, and `collection` for events. */
Registry *registry_new(const char *noun, const char *collection, struct Events *events, Error *error);
void registry_free(Registry *registry);
size_t registry_count(Registry *registry);

/* Gives the thing its id and takes it over, even on failure. The call may look at it until its handler returns. */
bool registry_add(Registry *registry, Call *call, Resource *resource, const Terms *terms, void (*destroy)(Resource *),
                  Error *error);

/* Fails as registry_add would for the caller's quota of consoles. Ask before building something large. */
bool registry_check_quota(const Call *call, size_t consoles, Error *error);

/* For a Describer: the label, the owner, the lease, and when it was made and last used. */
void resource_describe(Json *json, const Resource *resource);

/* A hold on the thing's reserve, if it has one and the caller may change it. */
Reserve *registry_reserve(Registry *registry, const char *id, const Caller *caller);

/* `owner` is left as it is if there is no such thing. */
void registry_owner(Registry *registry, const char *id, char owner[OWNER_SIZE]);

/* The thing whose id is the path's first argument, for this call alone until its handler returns. */
void *registry_use(Registry *registry, Call *call, Error *error);

/* Lets other calls use the thing, for a handler that has copied what it needs and has slow work left. The thing is not
 * freed meanwhile. A call whose answer is to be remembered keeps its turn. */
void registry_end_turn(Call *call);

/* Whole handlers, for GET on the collection (READS_QUERY), and GET and DELETE on one thing. */
bool registry_list(Registry *registry, Call *call, Describer *describe, Error *error);
bool registry_get(Registry *registry, Call *call, Describer *describe, Error *error);
bool registry_delete(Registry *registry, Call *call, Error *error);

/* Deletes the things that no call has named for as long as their lease, or for `idle` seconds if that is not 0.
 * SWEEP_ALL deletes all that no call is using. */
enum { SWEEP_ALL = -1 };
void registry_sweep(Registry *registry, int64_t idle);

/* The rest is for the keeper. */

/* The thing with the lowest serial above that one, or NULL. Give it to registry_let_go. Its lease is not renewed. */
Resource *registry_next(Registry *registry, int64_t serial);
void registry_let_go(Resource *resource);

/* Before any call is served: has the next thing that is added get this id and serial, from an earlier process. */
void registry_resume(Registry *registry, const char *id, int64_t serial);

/* Likewise, has it get this serial. */
void registry_skip_to(Registry *registry, int64_t serial);
