#include "api/roms/refresh.h"

#include <string.h>

#include "api/games/dat_store.h"
#include "api/roms/derived.h"
#include "api/roms/rom_store.h"

enum { REFRESH_BATCH = 256, MOST_AT_START = 500 };

bool refresh_if_changed(Service *service, Dats used, Scope *scope, Error *error) {
    Dats now;
    if (!dat_store_hold(service->dats, &now, scope, error)) return false;
    return !strcmp(edition_of(service, used).text, edition_of(service, now).text) || refresh_roms(service, error);
}

/* One file at a time is in memory, and the disk is waited for once in a batch. */
static bool refresh_batch(Service *service, int64_t *after, bool *more, Scope *scope, Error *error) {
    Dats dats;
    if (!dat_store_hold(service->dats, &dats, scope, error)) return false;
    Edition edition = edition_of(service, dats);
    Rows stale;
    Sql query = SQL("SELECT serial, id FROM roms WHERE serial > ? AND edition IS NOT ? ORDER BY serial LIMIT ?",
                    sql_int(*after), sql_text(edition.text), sql_int(REFRESH_BATCH));
    if (!store_read(service->store, query, &stale, scope, error)) return false;
    Sql updates[REFRESH_BATCH];
    size_t count = 0;
    for (size_t i = 0; i < stale.count; i++) {
        Scope one = {0};
        RomDescription description;
        *after = row_at(&stale, i)[0].integer;
        /* A row that cannot be read keeps what it has, rather than keep the daemon from starting. */
        count += rom_store_load(service, row_at(&stale, i)[1].text, &description, &one, error) &&
                 derive_row(service, &description, UNLESS_RENAMED, &updates[count], scope, error);
        scope_close(&one);
    }
    *more = stale.count == REFRESH_BATCH;
    if (count && !(store_write(service->store, updates, count, NULL, error) &&
                   refresh_if_changed(service, dats, scope, error))) {
        return false;
    }
    /* Two refreshes may count the same rows, so only the end of one says that none is left. */
    size_t pending = service->pending_roms;
    if (!*more) service->pending_roms = 0;
    if (pending > stale.count) atomic_compare_exchange_strong(&service->pending_roms, &pending, pending - stale.count);
    return true;
}

bool refresh_roms(Service *service, Error *error) {
    bool ok = true, more = true;
    for (int64_t after = 0; ok && more && !service->stopping;) {
        Scope scope = {0};
        ok = refresh_batch(service, &after, &more, &scope, error);
        scope_close(&scope);
    }
    /* On a full disk the daemon must still start, so that something can be deleted. */
    return ok || error->kind == ERROR_DISK_FULL;
}

static void refresh_in_background(void *context) {
    Service *service = context;
    Error error;
    if (!refresh_roms(service, &error) && !service->stopping && service->warn)
        service->warn("The stored ROMs could not all be looked up again. %s", error.detail);
}

bool refresh_at_start(Service *service, Error *error) {
    Scope scope = {0};
    Dats dats;
    Rows stale;
    bool ok = dat_store_hold(service->dats, &dats, &scope, error);
    if (ok) {
        Edition edition = edition_of(service, dats);
        Sql query = SQL("SELECT count(*), count(game) FROM roms WHERE edition IS NOT ?", sql_text(edition.text));
        ok = store_read(service->store, query, &stale, &scope, error);
    }
    int64_t count = ok ? stale.values[0].integer : 0, listable = ok ? stale.values[1].integer : 0;
    scope_close(&scope);
    if (!count) return ok;
    /* The rows of release 0.1.0 belong to no game yet, so no list could show them meanwhile. */
    if (count <= MOST_AT_START || listable < count) return refresh_roms(service, error);
    service->pending_roms = count;
    service->refresh = (Job){.run = refresh_in_background, .context = service};
    return pool_submit(service->background, &service->refresh, error);
}
