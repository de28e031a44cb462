#include "api/envs/kept.h"

#include <stdio.h>
#include <string.h>

#include "api/keep/kind.h"
#include "core/env/kept_member.h"

static bool charge(Environment *environment, size_t size, Error *error) {
    return (!environment->origin->failed || error_no_memory(error)) &&
           budget_borrow(&environment->service->memory, size, &environment->owned, error);
}

bool kept_set_origin(Call *call, Environment *environment, const KeptEnvironment *kept, Error *error) {
    if (!call->service->keeper) return true;
    Bytes *origin = environment->origin = scope_bytes(&environment->owned, error);
    if (!origin) return false;
    if (kept) {
        Span values = kept_get(kept->head, "origin");
        bytes_append(origin, values.data, values.size);
    } else {
        kept_put(origin, "request", call->request->body);
    }
    return charge(environment, origin->size, error);
}

bool kept_read_snapshot(Call *call, Environment *environment, const char *id, Snapshot *snapshot, Error *error) {
    Bytes *origin = environment->origin;
    if (!origin || strlen(id) >= STORE_ID_SIZE) return snapshot_read(call, id, snapshot, error);
    char name[sizeof "snapshot." + STORE_ID_SIZE];
    snprintf(name, sizeof name, "snapshot.%s", id);
    Span part = kept_get(bytes_span(origin), name), values;
    if (part.size) {
        char *rom = scope_alloc(&call->scope, ROM_ID_SIZE, error);
        if (!rom || !part_read(&part, &values, &call->scope, error)) return false;
        kept_text(values, "rom", rom, ROM_ID_SIZE);
        *snapshot = (Snapshot){rom, kept_get(values, "state")};
        return true;
    }
    Bytes *packed = scope_bytes(&call->scope, error), fresh = {0};
    if (!packed || !snapshot_read(call, id, snapshot, error)) return false;
    kept_put_text(&fresh, "rom", snapshot->rom);
    kept_put(&fresh, "state", snapshot->state);
    if (!part_write(packed, &fresh, error)) return false;
    kept_put(origin, name, bytes_span(packed));
    return charge(environment, packed->size, error);
}

static bool keep(Resource *resource, Bytes *parts, Error *error) {
    const Environment *environment = (Environment *)resource;
    const Totals *totals = &environment->totals;
    Bytes values = {0};
    kept_put(&values, "origin", bytes_span(environment->origin));
    kept_put_number(&values, "clones", environment->clone_count);
    kept_put_number(&values, "clones_made", environment->clones_made);
    kept_put_number(&values, "next_slot", environment->shared.first_slot + environment->shared.slots);
    kept_put_number(&values, "steps", totals->steps);
    kept_put_number(&values, "frames", totals->frames);
    kept_put_number(&values, "episodes", totals->episodes);
    kept_put_numbers(&values, "returns", totals->returns, sizeof totals->returns);
    bool ok = part_write(parts, &values, error) && environment_keep_clones(environment, parts, error);
    for (size_t i = 0; ok && !resource->deleted && i < env_settings(environment->env)->count; i++) {
        kept_put_number(&values, "interrupted", environment->interrupted[i]);
        ok = env_keep(environment->env, i, &values, error) && part_write(parts, &values, error);
    }
    bytes_free(&values);
    return ok;
}

static bool load_console(Environment *environment, size_t index, Span values, Error *error) {
    environment->interrupted[index] = kept_number(values, "interrupted");
    environment->interrupted_count += environment->interrupted[index];
    return env_revive(environment->env, environment->workspaces[0], index, values, error);
}

/* The clones come first, because each is loaded by way of a console. */
bool kept_load(Environment *environment, const KeptEnvironment *kept, Error *error) {
    size_t clones = kept_number(kept->head, "clones");
    Span parts = kept->parts, values;
    bool ok = true;
    for (size_t i = 0; ok && i < clones + env_settings(environment->env)->count; i++) {
        Scope scope = {0};
        ok = part_read(&parts, &values, &scope, error) &&
             (i < clones ? environment_revive_clone(environment, values, error)
                         : load_console(environment, i - clones, values, error));
        scope_close(&scope);
    }
    environment->clones_made = kept_number(kept->head, "clones_made");
    environment->shared.first_slot = kept_number(kept->head, "next_slot");
    environment_count(environment, 0, false);
    environment->totals = (Totals){.steps = kept_number(kept->head, "steps"),
                                   .frames = kept_number(kept->head, "frames"),
                                   .episodes = kept_number(kept->head, "episodes")};
    kept_numbers(kept->head, "returns", environment->totals.returns, sizeof environment->totals.returns);
    return ok;
}

/* The request has the terms. */
static bool revive(Call *call, Span parts, Terms terms, Error *error) {
    (void)terms;
    KeptEnvironment kept = {.parts = parts};
    if (!part_read(&kept.parts, &kept.head, &call->scope, error)) return false;
    const Request *original = call->request;
    Request request = *original;
    request.body = kept_get(kept_get(kept.head, "origin"), "request");
    call->request = &request;
    bool made = environment_make(call, &kept, error);
    call->request = original;
    return made;
}

static Registry *registry(const Service *service) {
    return service->envs;
}

const KeptKind KEPT_ENVIRONMENTS = {"environment", registry, keep, revive};
