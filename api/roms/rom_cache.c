#include "api/roms/rom_cache.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "core/formats/rom/hashes.h"
#include "core/formats/rom/load.h"

/* There is an entry for each id that a thread is loading, holding or deleting. */
typedef struct Entry {
    HeldRom rom;
    pthread_mutex_t changing; /* over loading and deleting, which are too slow for the cache's lock */
    size_t references;
    RomCache *cache;
    struct Entry *next;
} Entry;

struct RomCache {
    pthread_mutex_t mutex;
    Store *store;
    Budget *memory;
    Span fds_bios;
    Entry *entries;
};

RomCache *rom_cache_new(Store *store, Budget *memory, Span fds_bios, Error *error) {
    RomCache *cache = calloc(1, sizeof *cache);
    if (!cache) return error_no_memory(error), NULL;
    *cache = (RomCache){.store = store, .memory = memory, .fds_bios = fds_bios};
    pthread_mutex_init(&cache->mutex, NULL);
    return cache;
}

void rom_cache_free(RomCache *cache) {
    if (cache) pthread_mutex_destroy(&cache->mutex);
    free(cache);
}

bool rom_cache_missing(const char *id, Error *error) {
    return FAIL(error, ERROR_NOT_FOUND, "not_found",
                "There is no ROM \"%.80s\". An id is the SHA-256 of a file that was sent to POST /v1/roms.", id);
}

bool rom_cache_file(RomCache *cache, const char *id, Span *file, const char **name, Scope *scope, Error *error) {
    Rows rows;
    if (!store_read(cache->store,
                    SQL("SELECT file, name FROM rom_files JOIN roms ON id = rom WHERE id = ?", sql_text(id)), &rows,
                    scope, error))
        return false;
    if (!rows.count) return rom_cache_missing(id, error);
    *file = rows.values[0].blob;
    if (name) *name = rows.values[1].text;
    char found[ROM_ID_SIZE];
    sha256_hex(*file, found);
    return !strcmp(found, id) || FAIL(error, ERROR_INTERNAL, "store_damaged",
                                      "The stored ROM %s is damaged. Send the file again to mend it.", id);
}

static Entry *take_entry(RomCache *cache, const char *id, Error *error) {
    if (strlen(id) != ROM_ID_SIZE - 1) return rom_cache_missing(id, error), NULL;
    pthread_mutex_lock(&cache->mutex);
    Entry *entry = cache->entries;
    while (entry && strcmp(entry->rom.id, id) != 0) entry = entry->next;
    if (!entry && (entry = calloc(1, sizeof *entry))) {
        *entry = (Entry){.cache = cache, .next = cache->entries};
        memcpy(entry->rom.id, id, ROM_ID_SIZE);
        pthread_mutex_init(&entry->changing, NULL);
        cache->entries = entry;
    }
    if (entry)
        entry->references++;
    else
        error_no_memory(error);
    pthread_mutex_unlock(&cache->mutex);
    return entry;
}

void rom_cache_release(void *rom) {
    Entry *entry = rom;
    if (!entry) return;
    RomCache *cache = entry->cache;
    pthread_mutex_lock(&cache->mutex);
    bool last = !--entry->references;
    if (last) {
        Entry **link = &cache->entries;
        while (*link != entry) link = &(*link)->next;
        *link = entry->next;
    }
    pthread_mutex_unlock(&cache->mutex);
    if (!last) return;
    if (entry->rom.cartridge) budget_return(cache->memory, cartridge_footprint(entry->rom.cartridge));
    cartridge_free(entry->rom.cartridge);
    pthread_mutex_destroy(&entry->changing);
    free(entry);
}

static Cartridge *load(RomCache *cache, const char *id, Error *error) {
    Scope scope = {0};
    Span file;
    Cartridge *cartridge = rom_cache_file(cache, id, &file, NULL, &scope, error)
                               ? cartridge_load_with_bios(file, cache->fds_bios, error)
                               : NULL;
    scope_close(&scope);
    if (!cartridge || budget_take(cache->memory, cartridge_footprint(cartridge), error)) return cartridge;
    cartridge_free(cartridge);
    return NULL;
}

HeldRom *rom_cache_hold(RomCache *cache, const char *id, Error *error) {
    Entry *entry = take_entry(cache, id, error);
    if (!entry) return NULL;
    pthread_mutex_lock(&entry->changing);
    bool loaded = entry->rom.cartridge || (entry->rom.cartridge = load(cache, id, error));
    pthread_mutex_unlock(&entry->changing);
    if (loaded) return &entry->rom;
    rom_cache_release(entry);
    return NULL;
}

HeldRom *rom_cache_hold_again(HeldRom *rom) {
    Entry *entry = (Entry *)rom;
    pthread_mutex_lock(&entry->cache->mutex);
    entry->references++;
    pthread_mutex_unlock(&entry->cache->mutex);
    return rom;
}

static bool in_use(const char *id, const char *users, Error *error) {
    return FAIL(error, ERROR_CONFLICT, "rom_in_use", "The ROM %s is in use. Delete its %s first.", id, users);
}

static bool delete_stored(Store *store, const char *id, Error *error) {
    int64_t changed;
    Error cause;
    if (store_write(store, &SQL("DELETE FROM roms WHERE id = ?", sql_text(id)), 1, &changed, &cause))
        return changed || rom_cache_missing(id, error);
    if (cause.kind == ERROR_CONFLICT) return in_use(id, "snapshots and verifications", error);
    return FAIL(error, cause.kind, cause.code, "%s", cause.detail);
}

bool rom_cache_delete(RomCache *cache, const char *id, Error *error) {
    Entry *entry = take_entry(cache, id, error);
    if (!entry) return false;
    pthread_mutex_lock(&entry->changing);
    bool deleted = entry->rom.cartridge ? in_use(id, "instances, environments and running verifications", error)
                                        : delete_stored(cache->store, id, error);
    pthread_mutex_unlock(&entry->changing);
    rom_cache_release(entry);
    return deleted;
}

bool param_rom_id(const Param *param, const ParamValue *value, Error *error) {
    const char *id = cJSON_GetStringValue(value->json);
    if (!id || strspn(id, "0123456789abcdef") != ROM_ID_SIZE - 1 || id[ROM_ID_SIZE - 1])
        return param_expected(value, error, "a ROM's id, 64 lower-case hex digits");
    return *(const char **)param->out = id, true;
}
