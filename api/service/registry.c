#include "api/service/registry.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "api/http/page.h"
#include "api/service/events.h"
#include "api/work/clock.h"

/* An id is its serial times an odd number, plus a key drawn at the start. So it leads straight back to the serial,
 * and an id from before a restart names nothing, unless the keeper has brought the key back. */
#define SCATTER 0x9E3779B97F4A7C15u
#define GATHER 0xF1DE83E19937733Du
_Static_assert(SCATTER *GATHER == 1, "the two are inverses modulo 2^64");

struct Registry {
    pthread_mutex_t mutex;
    const char *noun, *collection;
    Events *events;
    uint64_t key;
    int64_t last_serial;
    Resource **items; /* in order of serial */
    size_t count, capacity;
};

/* The keeper's hold counts as so many references, so that a delete can see it. */
#define KEEPER_HOLD (1u << 30)

static void drop_references(Resource *resource, unsigned count) {
    if (atomic_fetch_sub(&resource->references, count) != count) return;
    gate_destroy(&resource->turn);
    history_free(&resource->history);
    resource->destroy(resource);
}

static void release(void *context) {
    Resource *resource = context;
    resource->last_named = clock_now();
    drop_references(resource, 1);
}

Registry *registry_new(const char *noun, const char *collection, Events *events, Error *error) {
    Registry *registry = calloc(1, sizeof *registry);
    if (!registry) return error_no_memory(error), NULL;
    pthread_mutex_init(&registry->mutex, NULL);
    registry->noun = noun;
    registry->collection = collection;
    registry->events = events;
    if (getentropy(&registry->key, sizeof registry->key) != 0) registry->key = clock_now();
    return registry;
}

void registry_free(Registry *registry) {
    if (!registry) return;
    for (size_t i = 0; i < registry->count; i++) release(registry->items[i]);
    pthread_mutex_destroy(&registry->mutex);
    free(registry->items);
    free(registry);
}

size_t registry_count(Registry *registry) {
    pthread_mutex_lock(&registry->mutex);
    size_t count = registry->count;
    pthread_mutex_unlock(&registry->mutex);
    return count;
}

static bool make_room(Registry *registry, Error *error) {
    if (registry->count < registry->capacity) return true;
    size_t capacity = 2 * registry->capacity + 16;
    Resource **items = realloc(registry->items, capacity * sizeof(Resource *));
    if (!items) return error_no_memory(error);
    registry->items = items;
    registry->capacity = capacity;
    return true;
}

static size_t count_consoles(Registry *registry, const char *owner) {
    size_t consoles = 0;
    pthread_mutex_lock(&registry->mutex);
    for (size_t i = 0; i < registry->count; i++)
        if (!strcmp(registry->items[i]->owner, owner)) consoles += registry->items[i]->consoles;
    pthread_mutex_unlock(&registry->mutex);
    return consoles;
}

bool registry_check_quota(const Call *call, size_t consoles, Error *error) {
    const Caller *caller = &call->request->caller;
    if (!caller->quotas.consoles) return true;
    size_t used =
        count_consoles(call->service->instances, caller->name) + count_consoles(call->service->envs, caller->name);
    return used + consoles <= (size_t)caller->quotas.consoles ||
           FAIL(error, ERROR_TOO_MANY, "console_quota",
                "The quota of \"%s\" is %" PRId64
                " consoles (--tokens); %zu are in use, and this request needs %zu more.",
                caller->name, caller->quotas.consoles, used, consoles);
}

static bool insert(Registry *registry, Resource *resource, Error *error) {
    pthread_mutex_lock(&registry->mutex);
    bool added = make_room(registry, error);
    if (added) {
        resource->serial = ++registry->last_serial;
        snprintf(resource->id, sizeof resource->id, "%016" PRIx64, resource->serial * SCATTER + registry->key);
        resource->references++;
        registry->items[registry->count++] = resource;
    }
    pthread_mutex_unlock(&registry->mutex);
    return added;
}

bool registry_add(Registry *registry, Call *call, Resource *resource, const Terms *terms, void (*destroy)(Resource *),
                  Error *error) {
    /* A quota covers both registries, so the check and the insertion share a lock that is neither's. */
    static pthread_mutex_t quota_mutex = PTHREAD_MUTEX_INITIALIZER;
    *resource = (Resource){.created = time(NULL),
                           .lease = terms->lease,
                           .consoles = terms->consoles,
                           .memory = terms->memory,
                           .reserve = terms->reserve,
                           .destroy = destroy,
                           .references = 1};
    resource->last_used = resource->created;
    snprintf(resource->owner, sizeof resource->owner, "%s", call->request->caller.name);
    snprintf(resource->label, sizeof resource->label, "%s", terms->label ? terms->label : "");
    gate_init(&resource->turn, 1);
    if (!scope_own(&call->scope, resource, release, error)) return false;
    pthread_mutex_lock(&quota_mutex);
    bool added = registry_check_quota(call, terms->consoles, error) && insert(registry, resource, error);
    pthread_mutex_unlock(&quota_mutex);
    if (added) events_publish(registry->events, registry->collection, resource->id, EVENT_CREATED);
    return added;
}

void resource_describe(Json *json, const Resource *resource) {
    json_text(json, "label", *resource->label ? resource->label : NULL);
    json_text(json, "owner", owner_or_null(resource->owner));
    if (resource->lease)
        json_int(json, "lease", resource->lease);
    else
        json_null(json, "lease");
    json_time(json, "last_used", resource->last_used);
    json_time(json, "created", resource->created);
}

/* The index of the first item whose serial is above this one. */
static size_t first_after(const Registry *registry, int64_t serial) {
    size_t low = 0;
    for (size_t high = registry->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (registry->items[middle]->serial <= serial)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* With the lock held. `end` gets the index after the thing's. */
static Resource *look_up(const Registry *registry, const char *id, size_t *end) {
    *end = first_after(registry, (int64_t)((strtoull(id, NULL, 16) - registry->key) * GATHER));
    return *end && !strcmp(registry->items[*end - 1]->id, id) ? registry->items[*end - 1] : NULL;
}

void registry_owner(Registry *registry, const char *id, char owner[OWNER_SIZE]) {
    pthread_mutex_lock(&registry->mutex);
    const Resource *resource = look_up(registry, id, &(size_t){0});
    if (resource) memcpy(owner, resource->owner, OWNER_SIZE);
    pthread_mutex_unlock(&registry->mutex);
}

Reserve *registry_reserve(Registry *registry, const char *id, const Caller *caller) {
    pthread_mutex_lock(&registry->mutex);
    const Resource *resource = look_up(registry, id, &(size_t){0});
    Reserve *reserve = resource && caller_may_change(caller, resource->owner) ? reserve_hold(resource->reserve) : NULL;
    pthread_mutex_unlock(&registry->mutex);
    return reserve;
}

/* Either way the call holds a reference: a new one, or the registry's own. */
static Resource *find(Registry *registry, Call *call, bool and_remove, Error *error) {
    const char *id = call->args[0];
    pthread_mutex_lock(&registry->mutex);
    size_t end;
    Resource *resource = look_up(registry, id, &end);
    if (resource && and_remove) {
        memmove(registry->items + end - 1, registry->items + end, (registry->count-- - end) * sizeof(Resource *));
        resource->deleted = true;
        events_publish(registry->events, registry->collection, resource->id, EVENT_DELETED);
    } else if (resource) {
        resource->references++;
    }
    pthread_mutex_unlock(&registry->mutex);
    if (resource) return scope_own(&call->scope, resource, release, error);
    error_format(error, ERROR_NOT_FOUND, "not_found",
                 "There is no %s \"%.80s\". It may have been deleted, or its lease may have run out.", registry->noun,
                 id);
    return NULL;
}

static void end_turn(void *context) {
    Call *call = context;
    if (!call->turn) return;
    call->turn->last_used = time(NULL);
    gate_leave(&call->turn->turn);
    call->turn = NULL;
}

void registry_end_turn(Call *call) {
    if (!call->past) end_turn(call);
}

void *registry_use(Registry *registry, Call *call, Error *error) {
    if (call->describing) return NULL;
    Resource *resource = find(registry, call, false, error);
    if (!resource) return NULL;
    call->deleted = &resource->deleted;
    call->owns_resource = caller_may_change(&call->request->caller, resource->owner);
    call->resource_size = resource->memory;
    if (resource->reserve && !call->request->reserve) call->resource_size += resource->reserve->memory.limit;
    if (!gate_try(&resource->turn) && !call_wait(call, &resource->turn, error)) return NULL;
    call->turn = resource;
    if (!scope_own(&call->scope, call, end_turn, error)) return NULL;
    if (resource->deleted && !call_wanted(call, error)) return NULL;
    return history_begin(&resource->history, call, error) ? resource : NULL;
}

bool registry_list(Registry *registry, Call *call, Describer *describe, Error *error) {
    Page page = PAGE_DEFAULTS;
    if (!call_read_query(call, (Param[]){PAGE_PARAMS(&page), {0}}, error)) return false;
    Json *json = page_begin(call);
    /* The lock is taken for each item, so that a long page holds up no step. */
    for (;;) {
        pthread_mutex_lock(&registry->mutex);
        size_t i = first_after(registry, page.after);
        bool found = i < registry->count && page_item(&page, json, registry->items[i]->serial);
        if (found) describe(json, registry->items[i]);
        pthread_mutex_unlock(&registry->mutex);
        if (!found) break;
        json_end(json);
    }
    page_end(&page, json);
    return true;
}

bool registry_get(Registry *registry, Call *call, Describer *describe, Error *error) {
    Resource *resource = find(registry, call, false, error);
    if (resource) describe(call_reply_object(call, 200), resource);
    return resource;
}

/* The keeper lets go in a moment. If it were the last, the client's next call might find the ROM still in use. */
bool registry_delete(Registry *registry, Call *call, Error *error) {
    const Resource *resource = find(registry, call, true, error);
    while (resource && resource->references >= KEEPER_HOLD)
        nanosleep(&(struct timespec){.tv_nsec = MILLISECONDS(1)}, NULL);
    return resource;
}

static bool has_expired(const Resource *resource, int64_t idle, uint64_t now) {
    if (idle == SWEEP_ALL) return resource->references == 1;
    int64_t limit = resource->lease && (!idle || resource->lease < idle) ? resource->lease : idle;
    return limit && resource->references == 1 && resource->last_named + SECONDS(limit) < now;
}

/* Things are freed without the lock, since a large one takes a while, and one with a save writes it to the store. */
void registry_sweep(Registry *registry, int64_t idle) {
    Resource *expired = NULL;
    pthread_mutex_lock(&registry->mutex);
    uint64_t now = clock_now();
    size_t kept = 0;
    for (size_t i = 0; i < registry->count; i++) {
        Resource *resource = registry->items[i];
        if (has_expired(resource, idle, now)) {
            events_publish(registry->events, registry->collection, resource->id, EVENT_DELETED);
            resource->next_expired = expired;
            expired = resource;
        } else {
            registry->items[kept++] = resource;
        }
    }
    registry->count = kept;
    pthread_mutex_unlock(&registry->mutex);
    while (expired) {
        Resource *resource = expired;
        expired = resource->next_expired;
        release(resource);
    }
}

Resource *registry_next(Registry *registry, int64_t serial) {
    pthread_mutex_lock(&registry->mutex);
    size_t i = first_after(registry, serial);
    Resource *resource = i < registry->count ? registry->items[i] : NULL;
    if (resource) resource->references += KEEPER_HOLD;
    pthread_mutex_unlock(&registry->mutex);
    return resource;
}

void registry_let_go(Resource *resource) {
    drop_references(resource, KEEPER_HOLD);
}

void registry_resume(Registry *registry, const char *id, int64_t serial) {
    registry->key = strtoull(id, NULL, 16) - serial * SCATTER;
    registry_skip_to(registry, serial);
}

void registry_skip_to(Registry *registry, int64_t serial) {
    registry->last_serial = serial - 1;
}
