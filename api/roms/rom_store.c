#include "api/roms/rom_store.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "api/games/dat_store.h"
#include "api/roms/derived.h"
#include "api/roms/refresh.h"
#include "api/roms/rom_cache.h"
#include "api/service/events.h"

enum { INSERTION_STEPS = 3 };

static bool identify(Service *service, RomDescription *description, Scope *scope, Error *error) {
    Dats dats;
    if (!dat_store_hold(service->dats, &dats, scope, error)) return false;
    description_identify(description, dats, service->romdb);
    return true;
}

bool rom_store_load(Service *service, const char *id, RomDescription *description, Scope *scope, Error *error) {
    Rows rows;
    Span file;
    Sql query = SQL("SELECT name, requested, looked_up, defaulted, hashes FROM roms WHERE id = ?", sql_text(id));
    if (!rom_cache_file(service->rom_cache, id, &file, NULL, scope, error)) return false;
    if (!store_read(service->store, query, &rows, scope, error)) return false;
    if (!rows.count) return rom_cache_missing(id, error), false;
    const SqlValue *row = row_at(&rows, 0);
    Prepared prepared = {.provenance = {row[1].integer, row[2].integer, row[3].integer}};
    if (!rom_parse(&prepared.rom, file, error)) return false;
    const RomHashes *hashes = row[4].blob.size == sizeof *hashes ? (const RomHashes *)row[4].blob.data : NULL;
    description_init(description, &prepared, row[0].text, hashes, service->romdb);
    return identify(service, description, scope, error);
}

/* The statements that store a ROM, and leave one that is there already as it is. They borrow the file and the caller.
 */
static bool insertion(const Service *service, const Caller *caller, const RomDescription *description,
                      Sql steps[INSERTION_STEPS], Scope *scope, Error *error) {
    const Provenance *provenance = &description->provenance;
    const char *id = scope_copy(scope, description->id, sizeof description->id, error);
    const SqlValue row[] = {sql_text(id),
                            sql_int(time(NULL)),
                            sql_int(provenance->requested),
                            sql_int(provenance->looked_up),
                            sql_int(provenance->defaulted),
                            sql_text(owner_or_null(caller->name)),
                            {0}};
    const SqlValue file[] = {sql_text(id), sql_blob(description->rom.file), {0}};
    steps[0] = (Sql){"INSERT INTO roms (id, name, created, requested, looked_up, defaulted, owner) "
                     "VALUES (?, '', ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
                     scope_copy(scope, row, sizeof row, error)};
    steps[1] = (Sql){"INSERT INTO rom_files (rom, file) VALUES (?, ?) ON CONFLICT DO NOTHING",
                     scope_copy(scope, file, sizeof file, error)};
    return id && steps[0].values && steps[1].values &&
           derive_row(service, description, NEW_ROW_ONLY, &steps[2], scope, error);
}

/* Replaces the description with the stored one. A copy that has rotted is mended where it is, since deleting the ROM
 * means deleting its snapshots. */
static bool load_stored(Service *service, RomDescription *description, Scope *scope, Error *error) {
    char id[sizeof description->id];
    memcpy(id, description->id, sizeof id);
    Span file = description->rom.file;
    if (rom_store_load(service, id, description, scope, error)) return true;
    Sql mend = SQL("UPDATE rom_files SET file = ? WHERE rom = ?", sql_blob(file), sql_text(id));
    return !strcmp(error->code, "store_damaged") && store_write(service->store, &mend, 1, NULL, error) &&
           rom_store_load(service, id, description, scope, error);
}

bool rom_store_add(Service *service, const Caller *caller, RomDescription *description, bool *added, Scope *scope,
                   Error *error) {
    *added = false;
    if (load_stored(service, description, scope, error)) return true;
    Sql steps[INSERTION_STEPS];
    int64_t changed;
    if (error->kind != ERROR_NOT_FOUND || !identify(service, description, scope, error) ||
        !insertion(service, caller, description, steps, scope, error) ||
        !holdings_write(service, caller, description->rom.file.size, steps, INSERTION_STEPS, &changed, error)) {
        return false;
    }
    *added = changed > 0;
    if (*added) events_publish(service->events, "roms", description->id, EVENT_CREATED);
    return *added ? refresh_if_changed(service, description->dats, scope, error)
                  : load_stored(service, description, scope, error);
}

struct RomBatch {
    Service *service;
    const Caller *caller;
    Scope *scope;
    size_t size; /* of the files */
    Dats dats;
    Bytes steps;
    void *ids; /* a search tree of those in the batch */
};

static int by_text(const void *a, const void *b) {
    return strcmp(a, b);
}

static void release_batch(void *thing) {
    RomBatch *batch = thing;
    tdestroy(batch->ids, free);
    bytes_free(&batch->steps);
    free(batch);
}

RomBatch *rom_store_batch(Service *service, const Caller *caller, Scope *scope, Error *error) {
    RomBatch *batch = malloc(sizeof *batch);
    if (!batch) return error_no_memory(error), NULL;
    *batch = (RomBatch){.service = service, .caller = caller, .scope = scope};
    return scope_own(scope, batch, release_batch, error) && dat_store_hold(service->dats, &batch->dats, scope, error)
               ? batch
               : NULL;
}

bool rom_store_batch_add(RomBatch *batch, const RomDescription *description, bool *added, Error *error) {
    *added = false;
    if (tfind(description->id, &batch->ids, by_text)) return true;
    Scope reading = {0};
    RomDescription copy = *description;
    bool present = load_stored(batch->service, &copy, &reading, error);
    scope_close(&reading);
    if (present || error->kind != ERROR_NOT_FOUND) return present;

    /* About what the row takes, with its name in several forms. */
    size_t row_size = KIB(6) + 8 * strlen(description_name(description));
    if (!budget_borrow(&batch->service->memory, row_size, batch->scope, error)) return false;
    Span file = description->rom.file;
    Sql steps[INSERTION_STEPS];
    copy = *description;
    description_identify(&copy, batch->dats, batch->service->romdb);
    if (!(copy.rom.file.data = scope_copy(batch->scope, file.data, file.size, error)) ||
        !insertion(batch->service, batch->caller, &copy, steps, batch->scope, error)) {
        return false;
    }
    bytes_append(&batch->steps, steps, sizeof steps);
    batch->size += file.size;
    char *id = batch->steps.failed ? NULL : strdup(description->id);
    *added = id && tsearch(id, &batch->ids, by_text);
    if (!*added) free(id);
    return *added || error_no_memory(error);
}

bool rom_store_batch_store(const RomBatch *batch, Error *error) {
    const Sql *steps = (const Sql *)(const void *)batch->steps.data;
    size_t count = batch->steps.size / sizeof *steps;
    if (count && !holdings_write(batch->service, batch->caller, batch->size, steps, count, NULL, error)) return false;
    for (size_t i = 0; i < count; i += INSERTION_STEPS)
        events_publish(batch->service->events, "roms", steps[i].values[0].text, EVENT_CREATED);
    return refresh_if_changed(batch->service, batch->dats, batch->scope, error);
}

bool rom_store_add_file(Service *service, Span file, const char *name, Error *error) {
    Prepared prepared = {0};
    if (!rom_parse(&prepared.rom, file, error)) return false;
    RomDescription description;
    description_init(&description, &prepared, name, NULL, service->romdb);
    Scope scope = {0};
    bool added, stored = rom_store_add(service, &(Caller){0}, &description, &added, &scope, error);
    scope_close(&scope);
    return stored;
}

bool rom_store_rename(Service *service, const RomDescription *description, Scope *scope, Error *error) {
    Sql update;
    int64_t changed;
    if (!derive_row(service, description, ANY_ROW, &update, scope, error)) return false;
    if (!store_write(service->store, &update, 1, &changed, error)) return false;
    if (changed) events_publish(service->events, "roms", description->id, EVENT_CHANGED);
    return changed || rom_cache_missing(description->id, error);
}

bool rom_store_find_by_digest(Service *service, Span digest, Rows *ids, Scope *scope, Error *error) {
    Sql query = SQL("SELECT id FROM roms WHERE instr(hashes, ?) ORDER BY serial", sql_blob(digest));
    return store_read(service->store, query, ids, scope, error);
}
