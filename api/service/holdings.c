#include "api/service/holdings.h"

#include <inttypes.h>
#include <stdio.h>

const char *const STORED_COLLECTIONS[] = {"roms", "snapshots", "verifications", "dats", "saves", NULL};

enum { QUERY_SIZE = 128 };

/* Everyone's for a NULL owner. */
static bool add_up(Service *service, const char *owner, int64_t *used, Error *error) {
    Scope scope = {0};
    bool ok = true;
    *used = 0;
    for (const char *const *table = STORED_COLLECTIONS; ok && *table; table++) {
        char text[QUERY_SIZE];
        snprintf(text, sizeof text, "SELECT sum(size) FROM %s WHERE %s", *table, owner ? "owner = ?" : "? IS NULL");
        Rows rows;
        ok = store_read(service->store, SQL(text, sql_text(owner)), &rows, &scope, error);
        if (ok) *used += rows.values[0].integer;
    }
    scope_close(&scope);
    return ok;
}

static bool check_quota(Service *service, const Caller *caller, int64_t size, Error *error) {
    int64_t used, quota = caller->quotas.store_bytes;
    if (!quota) return true;
    if (!add_up(service, caller->name, &used, error)) return false;
    return used + size <= quota || FAIL(error, ERROR_DISK_FULL, "store_quota",
                                        "The quota of \"%s\" is %" PRId64 " stored bytes (--tokens); %" PRId64
                                        " are in use, and this request needs %" PRId64 " more.",
                                        caller->name, quota, used, size);
}

static bool check_limit(Service *service, int64_t size, Error *error) {
    int64_t used, limit = service->limits.store;
    if (!limit) return true;
    if (!add_up(service, NULL, &used, error)) return false;
    return used + size <= limit || FAIL(error, ERROR_DISK_FULL, "store_limit",
                                        "The limit is %" PRId64 " stored bytes (--max-store); %" PRId64
                                        " are in use, and this request needs %" PRId64 " more.",
                                        limit, used, size);
}

bool holdings_write(Service *service, const Caller *caller, size_t size, const Sql *statements, size_t count,
                    int64_t *changed, Error *error) {
    bool bounded = service->limits.store || caller->quotas.store_bytes;
    if (bounded) gate_enter(&service->storing, NULL, NULL);
    bool ok = check_quota(service, caller, (int64_t)size, error) && check_limit(service, (int64_t)size, error) &&
              store_write(service->store, statements, count, changed, error);
    if (bounded) gate_leave(&service->storing);
    return ok;
}

bool holdings_owner(Service *service, const char *collection, const char *id, char owner[OWNER_SIZE], Error *error) {
    char text[QUERY_SIZE];
    snprintf(text, sizeof text, "SELECT coalesce(owner, '') FROM %s WHERE id = ?", collection);
    Scope scope = {0};
    Rows rows;
    bool ok = store_read(service->store, SQL(text, sql_text(id)), &rows, &scope, error);
    if (ok && rows.count) snprintf(owner, OWNER_SIZE, "%s", rows.values[0].text);
    scope_close(&scope);
    return ok;
}
