#include "api/keep/kind.h"

#include <string.h>
#include <time.h>

bool kind_keep(const KeptKind *kind, Resource *resource, Bytes *parts, Error *error) {
    Bytes values = {0};
    kept_put_number(&values, "created", resource->created);
    kept_put_number(&values, "last_used", resource->last_used);
    kept_put_number(&values, "lease", resource->lease);
    kept_put_text(&values, "owner", resource->owner);
    kept_put_text(&values, "label", resource->label);
    history_keep(&resource->history, &values);
    return part_write(parts, &values, error) && kind->keep(resource, parts, error);
}

/* A process gives out serials and revisions far slower than one a microsecond, so this is above all earlier ones, even
 * those that a crash has left no trace of. */
static int64_t fresh_number(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static bool revive_from(const KeptKind *kind, Call *call, int64_t serial, Span parts, Caller *owner, Error *error) {
    Span values;
    if (!part_read(&parts, &values, &call->scope, error)) return false;
    char label[LABEL_SIZE];
    kept_text(values, "label", label, sizeof label);
    kept_text(values, "owner", owner->name, sizeof owner->name);
    Terms terms = {.label = label, .lease = (int64_t)kept_number(values, "lease")};
    if (!kind->revive(call, parts, terms, error)) return false;
    Resource *resource = registry_next(kind->registry(call->service), serial - 1);
    resource->created = (int64_t)kept_number(values, "created");
    resource->last_used = (int64_t)kept_number(values, "last_used");
    bool ok = history_revive(&resource->history, values, fresh_number(), &call->service->memory, error);
    registry_let_go(resource);
    return ok;
}

static bool revive(const KeptKind *kind, Service *service, const char *id, int64_t serial, Error *error) {
    Request request = {.method = "POST", .target = ""};
    Response response = {0};
    Call call = {.service = service, .request = &request, .response = &response};
    Rows rows;
    Sql query =
        SQL("SELECT parts FROM kept_consoles WHERE kind = ? AND serial = ?", sql_text(kind->name), sql_int(serial));
    registry_resume(kind->registry(service), id, serial);
    /* The stored copy must not take up room that the thing had before. */
    size_t limit = service->memory.limit;
    service->memory.limit = SIZE_MAX / 2;
    bool ok = store_read(service->store, query, &rows, &call.scope, error);
    service->memory.limit = limit + call.scope.borrowed;
    ok = ok && revive_from(kind, &call, serial, rows.values[0].blob, &request.caller, error);
    call_rest(&call);
    scope_close(&call.scope);
    service->memory.limit = limit;
    response_free(&response);
    return ok;
}

bool kind_revive_all(const KeptKind *kind, Service *service, Warn *warn, Error *error) {
    Scope scope = {0};
    Rows rows;
    Sql query = SQL("SELECT id, serial FROM kept_consoles WHERE kind = ? ORDER BY serial", sql_text(kind->name));
    bool ok = store_read(service->store, query, &rows, &scope, error);
    int64_t next_serial = fresh_number();
    for (size_t i = 0; ok && i < rows.count; i++) {
        const char *id = row_at(&rows, i)[0].text;
        int64_t serial = row_at(&rows, i)[1].integer;
        if (serial >= next_serial) next_serial = serial + 1;
        Error cause;
        if (revive(kind, service, id, serial, &cause)) continue;
        bool hopeless = cause.kind == ERROR_NOT_FOUND || strcmp(cause.code, "damaged_state") == 0;
        warn("The %s %s has not come back, and is %s. %s", kind->name, id,
             hopeless ? "deleted" : "kept for the next start", cause.detail);
        if (hopeless) store_write(service->store, &KEPT_DELETE(kind, serial), 1, NULL, NULL);
    }
    registry_skip_to(kind->registry(service), next_serial);
    scope_close(&scope);
    return ok;
}
