#include "api/roms/rom_store.h"

#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <zlib.h>

#include "api/games/dat_store.h"
#include "api/games/grouping.h"
#include "api/roms/fold.h"
#include "api/roms/rom_cache.h"
#include "api/service/events.h"
#include "core/machine/boards/catalogue.h"

enum { SORT_KEY_SIZE = 200, REFRESH_BATCH = 256, DERIVED_VALUES = 19, INSERTION_STEPS = 3 };

/* Raise it when a file comes to be described differently, so that the stored descriptions are made again. */
enum { DESCRIPTION_REVISION = 6 };

typedef struct {
    char text[128];
} Edition;

/* All that a description depends on beside its file. */
static Edition edition_of(const Service *service, Dats dats) {
    char database[41] = "none";
    if (service->romdb) hex_encode(database, rom_database_edition(service->romdb), 20);
    uLong lists = 0;
    for (size_t i = 0; i < dats.count; i++)
        lists = crc32(lists, (const Bytef *)dats.items[i]->id, sizeof dats.items[i]->id);
    Edition edition;
    snprintf(edition.text, sizeof edition.text, "%s %d %zu %s %lx", FAMID_VERSION, DESCRIPTION_REVISION,
             catalogue_count(), database, lists);
    return edition;
}

/* A refresh must not undo a rename that came between its read and its write. */
typedef enum { NEW_ROW_ONLY, ANY_ROW, UNLESS_RENAMED } Reach;

static SqlValue text_or_null(const char *text) {
    return sql_text(*text ? text : NULL);
}

/* The statement that sets a row's name and all that is derived. Its values last until the scope closes. */
static bool derive(const Service *service, const RomDescription *description, Reach reach, Sql *sql, Scope *scope,
                   Error *error) {
    Bytes *summary = scope_bytes(scope, error), *words = scope_bytes(scope, error), *codes = scope_bytes(scope, error);
    const uint8_t *hashes = scope_copy(scope, &description->hashes, sizeof description->hashes, error);
    const char *id = scope_copy(scope, description->id, sizeof description->id, error);
    Edition edition = edition_of(service, description->dats);
    const GameFacts *facts = scope_copy(scope, &description->facts, sizeof *facts, error);
    const char *stamp = scope_copy(scope, &edition, sizeof edition, error);
    if (!summary || !words || !codes || !hashes || !id || !stamp || !facts) return false;

    const RomHeader *header = &description->rom.header;
    const char *name = description_name(description), *board = catalogue_board_name(header);
    Json json = {.out = summary};
    json_object(&json, NULL);
    description_write_summary(description, &json);
    json_end(&json);
    bytes_printf(words, "%s %s %s %s", name, description->title, description->entry ? description->entry->name : "",
                 board ? board : "");
    if (description->game.entry) bytes_printf(words, " %s %s", description->game.entry->name, facts->publisher);
    bytes_printf(codes, " ");
    for (unsigned i = 0; i < description->warnings.count; i++)
        bytes_printf(codes, "%s ", description->warnings.items[i].code);
    if (summary->failed || words->failed || codes->failed) return error_no_memory(error);

    const char *search = fold_text((char *)words->data, scope, error);
    Span sort_name;
    Grouping grouping;
    name = scope_copy(scope, name, strlen(name), error);
    if (!search || !name || !name_sort_key(name, &sort_name, scope, error)) return false;
    if (!grouping_of(description, &grouping, scope, error)) return false;
    const SqlValue values[] = {
        sql_text(name),
        sql_text(stamp),
        sql_blob(sort_name),
        sql_text(search),
        sql_int(description->rom.file.size),
        sql_int(header->mapper),
        sql_int(header->format),
        sql_int(header->system),
        sql_int(header->region),
        sql_int(rom_field_get(header, ROM_MIRRORING)),
        sql_int(header->battery),
        sql_int(header->trainer),
        sql_int(description->supported),
        sql_text((char *)codes->data),
        sql_blob((Span){hashes, sizeof(RomHashes)}),
        sql_text((char *)summary->data),
        sql_int(grouping.game),
        sql_text(grouping.title),
        sql_blob(grouping.sort_key),
        sql_int(grouping.dump),
        sql_int(grouping.rank),
        sql_int(description->game.status),
        sql_int(facts->year),
        text_or_null(facts->publisher),
        text_or_null(facts->genre),
        sql_text(id),
        sql_int(reach == ANY_ROW),
        sql_int(reach == UNLESS_RENAMED),
        {0},
    };
    sql->text = "UPDATE roms SET name = ?, edition = ?, sort_name = ?, search = ?, size = ?, mapper = ?, format = ?, "
                "console = ?, region = ?, mirroring = ?, battery = ?, trainer = ?, supported = ?, warnings = ?, "
                "hashes = ?, description = ?, game = ?, game_title = ?, game_sort = ?, dump = ?, rank = ?, status = ?, "
                "year = nullif(?, 0), publisher = ?, genre = ? "
                "WHERE id = ? AND (? OR edition IS NULL OR (? AND name = ?1))";
    return (sql->values = scope_copy(scope, values, sizeof values, error)) != NULL;
}

static bool identify(Service *service, RomDescription *description, Scope *scope, Error *error) {
    Dats dats;
    if (!dat_store_hold(service->dats, &dats, scope, error)) return false;
    description_identify(description, dats, service->romdb);
    return true;
}

/* Call it after adding rows. A list may have come or gone since they were described. */
static bool catch_up(Service *service, Dats used, Scope *scope, Error *error) {
    Dats now;
    if (!dat_store_hold(service->dats, &now, scope, error)) return false;
    return !strcmp(edition_of(service, used).text, edition_of(service, now).text) || rom_store_refresh(service, error);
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
           derive(service, description, NEW_ROW_ONLY, &steps[2], scope, error);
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
    return *added ? catch_up(service, description->dats, scope, error)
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
    return catch_up(batch->service, batch->dats, batch->scope, error);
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
    if (!derive(service, description, ANY_ROW, &update, scope, error)) return false;
    if (!store_write(service->store, &update, 1, &changed, error)) return false;
    if (changed) events_publish(service->events, "roms", description->id, EVENT_CHANGED);
    return changed || rom_cache_missing(description->id, error);
}

bool rom_store_find_by_digest(Service *service, Span digest, Rows *ids, Scope *scope, Error *error) {
    Sql query = SQL("SELECT id FROM roms WHERE instr(hashes, ?) ORDER BY serial", sql_blob(digest));
    return store_read(service->store, query, ids, scope, error);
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
                 derive(service, &description, UNLESS_RENAMED, &updates[count], scope, error);
        scope_close(&one);
    }
    *more = stale.count == REFRESH_BATCH;
    return !count ||
           (store_write(service->store, updates, count, NULL, error) && catch_up(service, dats, scope, error));
}

bool rom_store_refresh(Service *service, Error *error) {
    bool ok = true, more = true;
    for (int64_t after = 0; ok && more && !service->stopping;) {
        Scope scope = {0};
        ok = refresh_batch(service, &after, &more, &scope, error);
        scope_close(&scope);
    }
    /* On a full disk the daemon must still start, so that something can be deleted. */
    return ok || error->kind == ERROR_DISK_FULL;
}
