#include "api/games/dat_store.h"

#include <stdlib.h>
#include <string.h>

#include "api/service/holdings.h"
#include "core/formats/rom/archive.h"

enum { MAX_STORED = 256 };

/* A stored list, which is freed when the last holder lets go. */
typedef struct {
    Dat *dat;
    Budget *memory;
    atomic_uint references;
} Shared;

struct DatStore {
    Service *service;
    Dats fixed;
    pthread_mutex_t changing; /* held for a whole change, so that the store and the table agree */
    pthread_mutex_t mutex;    /* for the table */
    Shared *stored[MAX_STORED];
    size_t count;
};

static void release(void *thing) {
    Shared *shared = thing;
    if (--shared->references) return;
    budget_return(shared->memory, dat_footprint(shared->dat));
    dat_free(shared->dat);
    free(shared);
}

static Shared *share(DatStore *dats, Span file, Scope *scope, Error *error) {
    Dat *dat = dat_new(file, error);
    if (!dat) return NULL;
    Shared *shared = malloc(sizeof *shared);
    if (!shared) {
        dat_free(dat);
        error_no_memory(error);
        return NULL;
    }
    *shared = (Shared){dat, &dats->service->memory, 1};
    budget_force(&dats->service->memory, dat_footprint(dat));
    return scope_own(scope, shared, release, error);
}

static void append(DatStore *dats, Shared *shared) {
    shared->references++;
    pthread_mutex_lock(&dats->mutex);
    dats->stored[dats->count++] = shared;
    pthread_mutex_unlock(&dats->mutex);
}

static bool is_fixed(const DatStore *dats, const char *id) {
    for (size_t i = 0; i < dats->fixed.count; i++) {
        if (!strcmp(dats->fixed.items[i]->id, id)) return true;
    }
    return false;
}

/* `count` if it is not there. */
static size_t index_among(Shared *const *lists, size_t count, const char *id) {
    size_t i = 0;
    while (i < count && strcmp(lists[i]->dat->id, id) != 0) i++;
    return i;
}

static size_t index_of(const DatStore *dats, const char *id) {
    return index_among(dats->stored, dats->count, id);
}

/* A list that has rotted is left out, rather than keep the daemon from starting. Adding it again mends it. */
static bool load(DatStore *dats, Scope *scope, Error *error) {
    Rows ids;
    if (!store_read(dats->service->store, SQL("SELECT id FROM dats ORDER BY serial"), &ids, scope, error)) return false;
    for (size_t i = 0; i < ids.count && i < MAX_STORED; i++) {
        const char *id = row_at(&ids, i)->text;
        if (is_fixed(dats, id)) continue;
        Scope one = {0};
        Rows file;
        Error ignored;
        bool read = store_read(dats->service->store, SQL("SELECT file FROM dats WHERE id = ?", sql_text(id)), &file,
                               &one, &ignored);
        Shared *shared = read && file.count ? share(dats, file.values->blob, &one, &ignored) : NULL;
        if (shared && !strcmp(shared->dat->id, id)) append(dats, shared);
        scope_close(&one);
    }
    return true;
}

DatStore *dat_store_new(Service *service, Dats fixed, Error *error) {
    DatStore *dats = malloc(sizeof *dats);
    if (!dats) {
        error_no_memory(error);
        return NULL;
    }
    *dats = (DatStore){.service = service, .fixed = fixed};
    pthread_mutex_init(&dats->changing, NULL);
    pthread_mutex_init(&dats->mutex, NULL);
    Scope scope = {0};
    bool loaded = load(dats, &scope, error);
    scope_close(&scope);
    if (loaded) return dats;
    dat_store_free(dats);
    return NULL;
}

void dat_store_free(DatStore *dats) {
    if (!dats) return;
    for (size_t i = 0; i < dats->count; i++) release(dats->stored[i]);
    pthread_mutex_destroy(&dats->changing);
    pthread_mutex_destroy(&dats->mutex);
    free(dats);
}

bool dat_store_hold(DatStore *dats, Dats *held, Scope *scope, Error *error) {
    pthread_mutex_lock(&dats->mutex);
    size_t fixed = dats->fixed.count, count = fixed + dats->count;
    const Dat **items = (const Dat **)scope_alloc(scope, (count + 1) * sizeof(Dat *), error);
    bool ok = items != NULL;
    for (size_t i = 0; ok && i < fixed; i++) items[i] = dats->fixed.items[i];
    for (size_t i = 0; ok && i < dats->count; i++) {
        items[fixed + i] = dats->stored[i]->dat;
        dats->stored[i]->references++;
        ok = scope_own(scope, dats->stored[i], release, error) != NULL;
    }
    pthread_mutex_unlock(&dats->mutex);
    *held = (Dats){items, count};
    return ok;
}

static bool refuse_missing(const char *id, Error *error) {
    return FAIL(error, ERROR_NOT_FOUND, "not_found", "There is no DAT %.64s.", id);
}

const Dat *dat_store_find(DatStore *dats, const char *id, Scope *scope, Error *error) {
    Dats held;
    if (!dat_store_hold(dats, &held, scope, error)) return NULL;
    for (size_t i = 0; i < held.count; i++) {
        if (!strcmp(held.items[i]->id, id)) return held.items[i];
    }
    refuse_missing(id, error);
    return NULL;
}

bool dat_store_is_fixed(const DatStore *dats, const Dat *dat) {
    return is_fixed(dats, dat->id);
}

static bool keep(DatStore *dats, const Caller *caller, Shared **lists, const Span *files, size_t count, bool *added,
                 Error *error) {
    Shared *fresh[MAX_STORED];
    SqlValue values[MAX_STORED][4] = {0};
    Sql inserts[MAX_STORED];
    size_t fresh_count = 0, size = 0;
    for (size_t i = 0; i < count; i++) {
        const char *id = lists[i]->dat->id;
        if (is_fixed(dats, id) || index_of(dats, id) < dats->count) continue;
        if (index_among(fresh, fresh_count, id) < fresh_count) continue;
        if (dats->count + fresh_count == MAX_STORED)
            return FAIL(error, ERROR_CONFLICT, "dat_limit", "The store keeps %d DATs at most.", MAX_STORED);
        values[fresh_count][0] = sql_text(id);
        values[fresh_count][1] = sql_blob(files[i]);
        values[fresh_count][2] = sql_text(owner_or_null(caller->name));
        size += files[i].size;
        inserts[fresh_count] = (Sql){
            "INSERT OR REPLACE INTO dats (id, file, owner, size) VALUES (?1, ?2, ?3, length(?2))", values[fresh_count]};
        fresh[fresh_count++] = lists[i];
    }
    *added = fresh_count > 0;
    if (fresh_count && !holdings_write(dats->service, caller, size, inserts, fresh_count, NULL, error)) return false;
    for (size_t i = 0; i < fresh_count; i++) append(dats, fresh[i]);
    return true;
}

bool dat_store_add(DatStore *dats, const Caller *caller, const Span *files, size_t count, const char **ids, bool *added,
                   Scope *scope, Error *error) {
    enum { GROWTH = 32 }; /* of the tersest list, while it is read */
    Shared **lists = (Shared **)scope_alloc(scope, count * sizeof(Shared *), error);
    if (!lists) return false;
    for (size_t i = 0; i < count; i++) {
        if (!budget_has_room(&dats->service->memory, sizeof(Dat) + GROWTH * files[i].size, error)) return false;
        if (!(lists[i] = share(dats, files[i], scope, error))) return false;
        ids[i] = lists[i]->dat->id;
    }
    pthread_mutex_lock(&dats->changing);
    bool ok = keep(dats, caller, lists, files, count, added, error);
    pthread_mutex_unlock(&dats->changing);
    return ok;
}

bool dat_store_delete(DatStore *dats, const char *id, Error *error) {
    if (is_fixed(dats, id))
        return FAIL(error, ERROR_CONFLICT, "dat_fixed", "This DAT comes from --dat. Start famid without that flag.");
    pthread_mutex_lock(&dats->changing);
    size_t at = index_of(dats, id);
    bool ok = at < dats->count ? store_write(dats->service->store, &SQL("DELETE FROM dats WHERE id = ?", sql_text(id)),
                                             1, NULL, error)
                               : refuse_missing(id, error);
    if (ok) {
        pthread_mutex_lock(&dats->mutex);
        release(dats->stored[at]);
        for (dats->count--; at < dats->count; at++) dats->stored[at] = dats->stored[at + 1];
        pthread_mutex_unlock(&dats->mutex);
    }
    pthread_mutex_unlock(&dats->changing);
    return ok;
}

typedef struct {
    Bytes *spans;
    Scope *scope;
} Unpacking;

static bool take_list(void *context, Unpacked *file, Error *error) {
    Unpacking *unpacking = context;
    const char *path = file->path.size ? (const char *)file->path.data : ".dat"; /* a gzip may keep no name */
    if (!path_has_ending(path, ".dat") && !path_has_ending(path, ".xml")) return true;
    Bytes *data = scope_bytes(unpacking->scope, error);
    if (!data) return false;
    *data = file->data;
    file->data = (Bytes){0};
    bytes_append(unpacking->spans, &(Span){data->data, data->size}, sizeof(Span));
    return true;
}

bool dat_files_unpack(Span file, size_t limit, const Span **files, size_t *count, Scope *scope, Error *error) {
    Unpacking unpacking = {scope_bytes(scope, error), scope};
    if (!unpacking.spans) return false;
    if (!is_archive(file)) {
        bytes_append(unpacking.spans, &file, sizeof file);
    } else if (!archive_each(file, &(ArchiveVisitor){.take = take_list, .context = &unpacking}, limit, error)) {
        return false;
    }
    if (unpacking.spans->failed) return error_no_memory(error);
    *files = (const Span *)(const void *)unpacking.spans->data;
    *count = unpacking.spans->size / sizeof(Span);
    return *count || FAIL(error, ERROR_REFUSED, "bad_dat", "The archive has no .dat or .xml file.");
}
