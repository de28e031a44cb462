#include "api/saves/save_store.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "api/roms/rom_store.h"
#include "api/service/holdings.h"
#include "core/formats/battery/battery.h"

#define ITS_ROW "game = ?1 AND owner = ?2 AND name = ?3"
#define KEY_VALUES(key) sql_text((key)->game), sql_text((key)->owner.name), sql_text((key)->name)

struct LiveSave {
    SaveStore *saves;
    SaveKey key;
    LiveSave *next; /* under `writing` */

    pthread_mutex_t mutex; /* for the rest; never held while the disk is waited for */
    Bytes latest;
    bool unwritten, active, abandoned;
    Error failure; /* of the last attempt to note or write it */
};

struct SaveStore {
    Service *service;
    pthread_mutex_t writing; /* for the list, and keeps writes in order */
    LiveSave *first;
};

SaveStore *save_store_new(Service *service, Error *error) {
    SaveStore *saves = calloc(1, sizeof *saves);
    if (!saves) {
        error_no_memory(error);
        return NULL;
    }
    saves->service = service;
    pthread_mutex_init(&saves->writing, NULL);
    return saves;
}

static void destroy(LiveSave *live) {
    pthread_mutex_destroy(&live->mutex);
    bytes_free(&live->latest);
    free(live);
}

void save_store_free(SaveStore *saves) {
    if (!saves) return;
    save_store_flush(saves, &(Error){0});
    for (LiveSave *live = saves->first, *next; live; live = next) {
        next = live->next;
        destroy(live);
    }
    pthread_mutex_destroy(&saves->writing);
    free(saves);
}

bool save_key(Service *service, const Caller *caller, const char *rom, const char *name, SaveKey *key, Error *error) {
    if (!*name || strlen(name) >= SAVE_NAME_SIZE)
        return FAIL(error, ERROR_INVALID, "invalid_value", "A save's name must have 1 to %d bytes.",
                    SAVE_NAME_SIZE - 1);
    Scope scope = {0};
    RomDescription description;
    bool ok = rom_store_load(service, rom, &description, &scope, error);
    if (ok) hex_encode(key->game, description.hashes.rom.sha256, sizeof description.hashes.rom.sha256);
    key->owner = *caller;
    if (caller->role == ROLE_ADMIN) key->owner = (Caller){0};
    snprintf(key->name, sizeof key->name, "%s", name);
    scope_close(&scope);
    return ok;
}

/* Only a new save can be refused for a quota. */
static bool write_save(Service *service, const SaveKey *key, Span file, Error *error) {
    Sql sql = SQL("UPDATE saves SET updated = ?4, size = length(?5), crc32 = crc32(?5), file = ?5 WHERE " ITS_ROW,
                  KEY_VALUES(key), sql_int(time(NULL)), sql_blob(file));
    int64_t changed;
    if (!store_write(service->store, &sql, 1, &changed, error)) return false;
    sql.text = "INSERT INTO saves (game, owner, name, updated, size, crc32, file)"
               " VALUES (?1, ?2, ?3, ?4, length(?5), crc32(?5), ?5)";
    return changed || holdings_write(service, &key->owner, file.size, &sql, 1, NULL, error);
}

static bool flush_one(LiveSave *live, Error *error) {
    Bytes copy = {0};
    pthread_mutex_lock(&live->mutex);
    bool due = live->unwritten;
    if (due) bytes_append(&copy, live->latest.data, live->latest.size);
    live->unwritten = false;
    pthread_mutex_unlock(&live->mutex);
    if (!due) return true;
    bool ok =
        copy.failed ? error_no_memory(error) : write_save(live->saves->service, &live->key, bytes_span(&copy), error);
    bytes_free(&copy);
    pthread_mutex_lock(&live->mutex);
    live->unwritten |= !ok;
    live->failure = ok ? (Error){0} : *error;
    pthread_mutex_unlock(&live->mutex);
    return ok;
}

static bool same_key(const SaveKey *a, const SaveKey *b) {
    return !strcmp(a->game, b->game) && !strcmp(a->name, b->name) && !strcmp(a->owner.name, b->owner.name);
}

/* Of one save, or of all for NULL. Call it with `writing`. */
static bool flush(SaveStore *saves, const SaveKey *key, Error *error) {
    bool ok = true;
    for (LiveSave **link = &saves->first; *link;) {
        LiveSave *live = *link;
        bool wanted = !key || same_key(key, &live->key), written = wanted && flush_one(live, error);
        ok &= written || !wanted;
        if (written && live->abandoned) {
            *link = live->next;
            destroy(live);
        } else {
            link = &live->next;
        }
    }
    return ok;
}

bool save_store_flush(SaveStore *saves, Error *error) {
    pthread_mutex_lock(&saves->writing);
    bool ok = flush(saves, NULL, error);
    pthread_mutex_unlock(&saves->writing);
    return ok;
}

/* Whichever instance has been keeping the save stops. Call it with `writing`. */
static void take_over(SaveStore *saves, const SaveKey *key) {
    for (LiveSave *live = saves->first; live; live = live->next) {
        if (!same_key(key, &live->key)) continue;
        pthread_mutex_lock(&live->mutex);
        live->active = live->unwritten = false;
        pthread_mutex_unlock(&live->mutex);
    }
}

bool save_store_read(SaveStore *saves, const SaveKey *key, Span *file, Scope *scope, Error *error) {
    Rows rows;
    Sql query = SQL("SELECT file, crc32 = crc32(file) FROM saves WHERE " ITS_ROW, KEY_VALUES(key));
    pthread_mutex_lock(&saves->writing);
    bool ok = flush(saves, key, error) && store_read(saves->service->store, query, &rows, scope, error);
    pthread_mutex_unlock(&saves->writing);
    if (!ok) return false;
    *file = rows.count ? rows.values[0].blob : (Span){0};
    return !rows.count || rows.values[1].integer ||
           FAIL(error, ERROR_INTERNAL, "store_damaged", "The stored save \"%s\" is damaged. Import or delete it.",
                key->name);
}

bool save_store_replace(SaveStore *saves, const SaveKey *key, const Span *file, bool *changed, Error *error) {
    Sql removal = SQL("DELETE FROM saves WHERE " ITS_ROW, KEY_VALUES(key));
    int64_t rows = 1;
    pthread_mutex_lock(&saves->writing);
    flush(saves, key, error);
    bool ok = file ? write_save(saves->service, key, *file, error)
                   : store_write(saves->service->store, &removal, 1, &rows, error);
    if (ok && rows) take_over(saves, key);
    pthread_mutex_unlock(&saves->writing);
    *changed = rows > 0;
    return ok;
}

static bool same_bytes(Span a, Span b) {
    return a.size == b.size && !memcmp(a.data, b.data, a.size);
}

LiveSave *live_save_new(SaveStore *saves, const SaveKey *key, Console *console, bool *loaded, Error *error) {
    LiveSave *live = malloc(sizeof *live);
    if (!live) {
        error_no_memory(error);
        return NULL;
    }
    *live = (LiveSave){.saves = saves, .key = *key};
    pthread_mutex_init(&live->mutex, NULL);
    Scope scope = {0};
    Span file = {0};
    bool ok = battery_save(console, &live->latest, error) && save_store_read(saves, key, &file, &scope, error);
    if (ok && file.data && !same_bytes(file, bytes_span(&live->latest))) {
        bytes_free(&live->latest);
        ok = battery_load(console, file, &(RomWarnings){0}, error) && battery_save(console, &live->latest, error);
    }
    scope_close(&scope);
    *loaded = file.data != NULL;
    if (ok) return live;
    destroy(live);
    return NULL;
}

void live_save_start(LiveSave *live) {
    SaveStore *saves = live->saves;
    pthread_mutex_lock(&saves->writing);
    take_over(saves, &live->key);
    pthread_mutex_lock(&live->mutex);
    live->active = true;
    pthread_mutex_unlock(&live->mutex);
    live->next = saves->first;
    saves->first = live;
    pthread_mutex_unlock(&saves->writing);
}

void live_save_free(LiveSave *live) {
    if (!live) return;
    SaveStore *saves = live->saves;
    SaveKey key = live->key;
    pthread_mutex_lock(&saves->writing);
    const LiveSave *listed = saves->first;
    while (listed && listed != live) listed = listed->next;
    if (listed) {
        live->abandoned = true;
        flush(saves, &key, &(Error){0});
    } else {
        destroy(live);
    }
    pthread_mutex_unlock(&saves->writing);
}

void live_save_note(LiveSave *live, const Console *console) {
    Bytes now = {0};
    Error error;
    bool ok = battery_save(console, &now, &error);
    pthread_mutex_lock(&live->mutex);
    if (!ok) live->failure = error;
    if (ok && live->active && !same_bytes(bytes_span(&now), bytes_span(&live->latest))) {
        Bytes before = live->latest;
        live->latest = now;
        now = before;
        live->unwritten = true;
    }
    pthread_mutex_unlock(&live->mutex);
    bytes_free(&now);
}

const SaveKey *live_save_key(LiveSave *live) {
    if (!live) return NULL;
    pthread_mutex_lock(&live->mutex);
    bool active = live->active;
    pthread_mutex_unlock(&live->mutex);
    return active ? &live->key : NULL;
}

void live_save_describe(LiveSave *live, Json *json) {
    json_text(json, "save", live_save_key(live) ? live->key.name : NULL);
    if (!live) return;
    pthread_mutex_lock(&live->mutex);
    if (live->active && live->failure.code) json_text(json, "save_error", live->failure.detail);
    pthread_mutex_unlock(&live->mutex);
}
