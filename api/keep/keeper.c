#include "api/keep/keeper.h"

#include <stdlib.h>

#include "api/keep/kind.h"
#include "api/work/clock.h"

#define TICK MILLISECONDS(250)
#define TURN_PATIENCE MILLISECONDS(500)

enum {
    KIND_COUNT = 2,
    NOT_STORED = -1,
    REST_FACTOR = 100, /* saving holds a thing for at most one part in so many of the time */
    BATCH_BYTES = 8 << 20,
};

static const KeptKind *const KINDS[KIND_COUNT] = {&KEPT_INSTANCES, &KEPT_ENVIRONMENTS};

/* What the keeper knows of one thing. */
typedef struct {
    int64_t serial;
    int64_t stored;  /* the revision that the store has, or NOT_STORED */
    int64_t batched; /* the same, once the batch is written */
    uint64_t due;
    bool gone;
} Entry;

typedef struct Keeper {
    Service *service;
    Warn *warn;
    uint64_t interval;
    Bytes entries[KIND_COUNT]; /* in order of serial */
    pthread_t thread;
    bool started;
    atomic_bool ending;
    pthread_mutex_t mutex;
    pthread_cond_t wake;
} Keeper;

/* One look at all the things of a kind. Their writes go to the store in batches, since each has to wait for the disk.
 */
typedef struct {
    Keeper *keeper;
    const KeptKind *kind;
    Bytes *entries;
    bool last; /* of the process: it also saves what is not due yet */
    Scope scope;
    Bytes statements;
    size_t bytes;
} Round;

static Entry *entry_at(const Bytes *entries, size_t index) {
    return (Entry *)(void *)entries->data + index;
}

static size_t entry_count(const Bytes *entries) {
    return entries->size / sizeof(Entry);
}

static void write_batch(Round *round) {
    Keeper *keeper = round->keeper;
    size_t count = round->statements.size / sizeof(Sql);
    Error error;
    bool ok = !count || store_write(keeper->service->store, (Sql *)(void *)round->statements.data, count, NULL, &error);
    if (!ok) keeper->warn("Changes to %ss are not saved. %s", round->kind->name, error.detail);
    for (size_t i = 0; count && i < entry_count(round->entries); i++) {
        Entry *entry = entry_at(round->entries, i);
        if (ok) entry->stored = entry->batched;
        entry->batched = entry->stored;
    }
    bytes_free(&round->statements);
    scope_close(&round->scope);
    round->bytes = 0;
}

static bool add_statement(Round *round, Sql sql, Error *error) {
    size_t count = 1;
    while (sql.values[count - 1].type != SQL_END) count++;
    if (!(sql.values = scope_copy(&round->scope, sql.values, count * sizeof(SqlValue), error))) return false;
    bytes_append(&round->statements, &sql, sizeof sql);
    return !round->statements.failed || error_no_memory(error);
}

static bool has_passed(const void *deadline) {
    return clock_now() > *(const uint64_t *)deadline;
}

/* A thing that is in a very long call is left for a later round. */
static bool save(Round *round, Entry *entry, Resource *resource, Error *error) {
    Bytes *parts = scope_bytes(&round->scope, error);
    const char *id = parts ? scope_copy(&round->scope, resource->id, sizeof resource->id, error) : NULL;
    if (!id) return false;
    if (!gate_enter(&resource->turn, has_passed, &(uint64_t){clock_now() + TURN_PATIENCE})) return true;
    uint64_t start = clock_thread();
    int64_t revision = resource->history.revision;
    bool ok = kind_keep(round->kind, resource, parts, error);
    gate_leave(&resource->turn);
    if (resource->deleted) return true;
    uint64_t rest = REST_FACTOR * (clock_thread() - start);
    entry->due = clock_now() + (rest > round->keeper->interval ? rest : round->keeper->interval);
    Sql replace = SQL("REPLACE INTO kept_consoles (kind, serial, id, parts) VALUES (?, ?, ?, ?)",
                      sql_text(round->kind->name), sql_int(entry->serial), sql_text(id), sql_blob(bytes_span(parts)));
    if (!ok || !add_statement(round, replace, error)) return false;
    entry->batched = revision;
    round->bytes += parts->capacity;
    return true;
}

static void visit(Round *round, Entry *entry, Resource *resource) {
    bool due = round->last || (clock_now() >= entry->due && !round->keeper->ending);
    Error error;
    if (due && entry->stored != resource->history.revision && !save(round, entry, resource, &error))
        round->keeper->warn("The %s %s is not saved. %s", round->kind->name, resource->id, error.detail);
}

/* If the delete fails, it is tried again after the usual interval. */
static void forget(Round *round, Entry *entry) {
    bool due = round->last || !entry->gone || clock_now() >= entry->due;
    entry->gone = true;
    if (!due || entry->stored == NOT_STORED) return;
    entry->due = clock_now() + round->keeper->interval;
    if (add_statement(round, KEPT_DELETE(round->kind, entry->serial), NULL)) entry->batched = NOT_STORED;
}

static void drop_entries_that_are_gone(Bytes *entries) {
    size_t used = 0;
    for (size_t i = 0; i < entry_count(entries); i++) {
        const Entry *entry = entry_at(entries, i);
        if (!entry->gone || entry->stored != NOT_STORED) *entry_at(entries, used++) = *entry;
    }
    entries->size = used * sizeof(Entry);
}

/* Serials only rise, so a new entry belongs at the end. It is not due at once, since many things live for a moment. */
static bool add_entry(Bytes *entries, int64_t serial, int64_t stored) {
    Entry entry = {.serial = serial, .stored = stored, .batched = stored, .due = clock_now() + TICK};
    bytes_append(entries, &entry, sizeof entry);
    bool added = !entries->failed;
    entries->failed = false;
    return added;
}

static void make_round(Keeper *keeper, size_t kind, bool last) {
    Round round = {.keeper = keeper, .kind = KINDS[kind], .entries = &keeper->entries[kind], .last = last};
    Registry *registry = round.kind->registry(keeper->service);
    size_t index = 0;
    int64_t serial = 0;
    for (Resource *resource; (resource = registry_next(registry, serial));) {
        serial = resource->serial;
        while (index < entry_count(round.entries) && entry_at(round.entries, index)->serial < serial)
            forget(&round, entry_at(round.entries, index++));
        bool known = index < entry_count(round.entries) || add_entry(round.entries, serial, NOT_STORED);
        if (known) visit(&round, entry_at(round.entries, index++), resource);
        registry_let_go(resource);
        if (!known) break;
        if (round.bytes >= BATCH_BYTES) write_batch(&round);
    }
    while (index < entry_count(round.entries)) forget(&round, entry_at(round.entries, index++));
    write_batch(&round);
    drop_entries_that_are_gone(round.entries);
}

static void *run(void *context) {
    Keeper *keeper = context;
    while (!keeper->ending) {
        for (size_t kind = 0; kind < KIND_COUNT; kind++) make_round(keeper, kind, false);
        pthread_mutex_lock(&keeper->mutex);
        if (!keeper->ending) clock_wait(&keeper->wake, &keeper->mutex, TICK);
        pthread_mutex_unlock(&keeper->mutex);
    }
    return NULL;
}

static bool note_revived(Keeper *keeper, size_t kind, Error *error) {
    Registry *registry = KINDS[kind]->registry(keeper->service);
    int64_t serial = 0;
    for (Resource *resource; (resource = registry_next(registry, serial));) {
        serial = resource->serial;
        bool added = add_entry(&keeper->entries[kind], serial, resource->history.revision);
        registry_let_go(resource);
        if (!added) return error_no_memory(error);
    }
    return true;
}

bool keeper_start(Service *service, const ServiceOptions *options, Error *error) {
    Keeper *keeper = service->keeper = calloc(1, sizeof *keeper);
    if (!keeper) return error_no_memory(error);
    keeper->service = service;
    keeper->warn = options->warn;
    keeper->interval = SECONDS(options->keep_every);
    pthread_mutex_init(&keeper->mutex, NULL);
    clock_cond_init(&keeper->wake);
    for (size_t kind = 0; kind < KIND_COUNT; kind++)
        if (!kind_revive_all(KINDS[kind], service, keeper->warn, error) || !note_revived(keeper, kind, error))
            return false;
    keeper->started = pthread_create(&keeper->thread, NULL, run, keeper) == 0;
    return keeper->started || FAIL(error, ERROR_UNAVAILABLE, "no_threads", "The system refuses a thread.");
}

void keeper_stop(Keeper *keeper) {
    if (!keeper) return;
    if (keeper->started) {
        pthread_mutex_lock(&keeper->mutex);
        keeper->ending = true;
        pthread_cond_signal(&keeper->wake);
        pthread_mutex_unlock(&keeper->mutex);
        pthread_join(keeper->thread, NULL);
        for (size_t kind = 0; kind < KIND_COUNT; kind++) make_round(keeper, kind, true);
    }
    for (size_t kind = 0; kind < KIND_COUNT; kind++) bytes_free(&keeper->entries[kind]);
    pthread_cond_destroy(&keeper->wake);
    pthread_mutex_destroy(&keeper->mutex);
    free(keeper);
}
