/* States that stay on the daemon. An environment lists its clones in the order of their handles, which only rise. */
#include <inttypes.h>
#include <stdlib.h>

#include "api/envs/kept.h"
#include "api/envs/lists.h"
#include "api/keep/parts.h"
#include "core/env/clone.h"
#include "core/env/kept_member.h"

/* Handles fit in a double, so that every JSON reader keeps them exact. */
#define MAX_HANDLE (((int64_t)1 << 53) - 1)

/* So few are restored sooner than another thread wakes. */
enum { FEW_RESTORES = 16 };

typedef struct {
    int64_t handle;
    Clone *clone; /* NULL once released */
    size_t charged;
} Kept;

static Kept *kept(const Environment *environment) {
    return (Kept *)(void *)environment->clones.data;
}

static size_t kept_count(const Environment *environment) {
    return environment->clones.size / sizeof(Kept);
}

static void release(Environment *environment, Kept *entry) {
    if (!entry->clone) return;
    clone_free(entry->clone);
    entry->clone = NULL;
    budget_return(&environment->service->memory, entry->charged);
    environment->clone_count--;
}

/* Released entries stay in the list until they are half of it, so that releasing one is quick. */
static void compact(Environment *environment) {
    if (environment->clone_count > kept_count(environment) / 2) return;
    size_t used = 0;
    for (size_t i = 0; i < kept_count(environment); i++)
        if (kept(environment)[i].clone) kept(environment)[used++] = kept(environment)[i];
    environment->clones.size = used * sizeof(Kept);
}

static void release_from(Environment *environment, size_t first) {
    for (size_t i = first; i < kept_count(environment); i++) release(environment, &kept(environment)[i]);
    environment->clones.size = first * sizeof(Kept);
}

void environment_free_clones(Environment *environment) {
    release_from(environment, 0);
    bytes_free(&environment->clones);
}

static int compare_handle(const void *handle, const void *entry) {
    int64_t wanted = *(const int64_t *)handle, found = ((const Kept *)entry)->handle;
    return (wanted > found) - (wanted < found);
}

static Kept *find(const Environment *environment, int64_t handle, Error *error) {
    size_t count = kept_count(environment);
    Kept *entry = count ? bsearch(&handle, kept(environment), count, sizeof(Kept), compare_handle) : NULL;
    if (entry && entry->clone) return entry;
    error_format(error, ERROR_NOT_FOUND, "not_found",
                 "This environment has no cloned state %" PRId64 ". It was released, or is another environment's.",
                 handle);
    return NULL;
}

/* Handles begin with some digits of the environment's id, so that another environment's handle is seldom valid. */
static int64_t next_handle(Environment *environment) {
    enum { ID_BITS = 13, COUNT_BITS = 40 };
    uint64_t id = strtoull(environment->resource.id, NULL, 16) % (1 << ID_BITS);
    return (int64_t)((id << COUNT_BITS) + ++environment->clones_made);
}

static bool add_clone(Environment *environment, size_t index, int64_t handle, Error *error) {
    Kept entry = {handle, NULL, sizeof(Kept) + clone_footprint(environment->env, index)};
    if (!budget_take(&environment->service->memory, entry.charged, error)) return false;
    entry.clone = clone_new(environment->env, index, error);
    if (entry.clone) bytes_append(&environment->clones, &entry, sizeof entry);
    if (!entry.clone || environment->clones.failed) {
        environment->clones.failed = false;
        clone_free(entry.clone);
        budget_return(&environment->service->memory, entry.charged);
        return error_no_memory(error);
    }
    environment->clone_count++;
    return true;
}

bool environment_keep_clones(const Environment *environment, Bytes *parts, Error *error) {
    Bytes values = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < kept_count(environment); i++) {
        const Kept *entry = &kept(environment)[i];
        if (!entry->clone) continue;
        kept_put_number(&values, "handle", entry->handle);
        kept_put_number(&values, "game", clone_game(entry->clone));
        ok = clone_keep(environment->env, entry->clone, &values, error) && part_write(parts, &values, error);
    }
    bytes_free(&values);
    return ok;
}

bool environment_revive_clone(Environment *environment, Span values, Error *error) {
    size_t index = 0, last = env_settings(environment->env)->count - 1;
    uint64_t game = kept_number(values, "game");
    while (index < last && env_game(environment->env, index) != game) index++;
    return env_revive(environment->env, environment->workspaces[0], index, values, error) &&
           add_clone(environment, index, (int64_t)kept_number(values, "handle"), error);
}

/* Without a list, every console in turn. */
static int64_t *read_indices(const ParamValue *list, const Environment *environment, size_t *count, Error *error) {
    size_t consoles = env_settings(environment->env)->count;
    if (list->json) return list_read_integers(list, (int64_t)consoles - 1, count, error);
    int64_t *indices = scope_alloc(list->scope, consoles * sizeof *indices, error);
    for (*count = 0; indices && *count < consoles; ++*count) indices[*count] = (int64_t)*count;
    return indices;
}

#define SCHEMA_HANDLES SCHEMA_LIST("{\"type\":\"integer\",\"minimum\":0,\"exclusiveMaximum\":9007199254740992}")
#define PARAM_HANDLES(list) PARAM_JSON("handles", &(list).json), .required = true, .schema = SCHEMA_HANDLES

bool environment_clone(Call *call, Error *error) {
    ParamValue list = {.name = "indices", .scope = &call->scope};
    const Param params[] = {
        {PARAM_JSON("indices", &list.json), .schema = SCHEMA_INDEXES,
         .help = "The consoles to clone. By default, all."},
        {0},
    };
    if (!call_read_body(call, params, error)) return false;
    Environment *environment = environment_use(call, error);
    size_t count = 0;
    const int64_t *indices = environment ? read_indices(&list, environment, &count, error) : NULL;
    if (!indices) return false;

    size_t before = kept_count(environment);
    Json *json = call_reply_object(call, 200);
    json_array(json, "handles");
    for (size_t i = 0; i < count; i++) {
        int64_t handle = next_handle(environment);
        json_int(json, NULL, handle);
        if (call_pace(call, error) && add_clone(environment, indices[i], handle, error)) continue;
        release_from(environment, before);
        return false;
    }
    return true;
}

static unsigned restore_task(Env *env, Workspace *workspace, size_t index, const void *context) {
    Clone *const *clones = context;
    if (clones[index]) clone_restore(env, workspace, index, clones[index]);
    return 0;
}

static bool assign(const Environment *environment, int64_t handle, size_t index, Clone *clones[], Error *error) {
    const Kept *entry = find(environment, handle, error);
    if (!entry) return false;
    if (clones[index]) return FAIL(error, ERROR_INVALID, "invalid_value", "indices has console %zu twice.", index);
    if (clone_game(entry->clone) != env_game(environment->env, index))
        return FAIL(error, ERROR_CONFLICT, "wrong_rom",
                    "State %" PRId64 " is of game %u, and console %zu plays game %u.", handle, clone_game(entry->clone),
                    index, env_game(environment->env, index));
    clones[index] = entry->clone;
    return true;
}

bool environment_restore(Call *call, Error *error) {
    ParamValue handle_list = {.name = "handles", .scope = &call->scope};
    ParamValue index_list = {.name = "indices", .scope = &call->scope};
    const Param params[] = {
        {PARAM_HANDLES(handle_list), .help = "The state for each of those consoles. A handle may be repeated."},
        {PARAM_JSON("indices", &index_list.json), .schema = SCHEMA_INDEXES,
         .help = "The consoles to restore. By default, all."},
        {0},
    };
    if (!call_read_body(call, params, error)) return false;
    Environment *environment = environment_use(call, error);
    size_t count = 0;
    const int64_t *indices = environment ? read_indices(&index_list, environment, &count, error) : NULL;
    if (!indices || !list_has_one_for(&handle_list, count, "console", error)) return false;
    const int64_t *handles = list_read_integers(&handle_list, MAX_HANDLE, &count, error);
    Clone **clones =
        handles ? scope_alloc(&call->scope, env_settings(environment->env)->count * sizeof(Clone *), error) : NULL;
    if (!clones) return false;
    for (size_t i = 0; i < count; i++)
        if (!assign(environment, handles[i], indices[i], clones, error)) return false;

    if (count <= FEW_RESTORES) {
        for (size_t i = 0; i < count; i++)
            clone_restore(environment->env, environment->workspaces[0], indices[i], clones[indices[i]]);
        if (!environment_check_scripts(environment, error)) return false;
    } else if (!environment_run(call, environment, restore_task, clones, true, &(uint64_t){0}, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) environment_settle(environment, indices[i]);
    environment_count(environment, 0, false);
    return true;
}

bool environment_release(Call *call, Error *error) {
    ParamValue list = {.name = "handles", .scope = &call->scope};
    if (!call_read_body(call, (Param[]){{PARAM_HANDLES(list), .help = "The states to free."}, {0}}, error))
        return false;
    Environment *environment = environment_use(call, error);
    size_t count = 0;
    const int64_t *handles = environment ? list_read_integers(&list, MAX_HANDLE, &count, error) : NULL;
    if (!handles) return false;
    for (size_t i = 0; i < count; i++)
        if (!find(environment, handles[i], error)) return false;
    for (size_t i = 0; i < count; i++) {
        Kept *entry = find(environment, handles[i], NULL);
        if (entry) release(environment, entry); /* a handle may be listed twice */
    }
    compact(environment);
    return true;
}

bool environment_save_clone(Call *call, Error *error) {
    int64_t handle = 0;
    cJSON text = {.type = cJSON_String, .valuestring = (char *)call->args[1]};
    if (!param_read(&(Param){PARAM_INT("", &handle, 0, MAX_HANDLE)},
                    &(ParamValue){&text, "The handle", true, &call->scope}, error))
        return false;
    const Environment *environment = environment_use(call, error);
    const Kept *entry = environment ? find(environment, handle, error) : NULL;
    return entry && call_reserve(call, entry->charged, error) &&
           clone_save(environment->env, entry->clone, call_reply_bytes(call, TYPE_BYTES), error);
}
