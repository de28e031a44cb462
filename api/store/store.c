#include "api/store/store.h"

#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "api/store/database.h"
#include "api/work/clock.h"

#define PATIENCE MILLISECONDS(BUSY_MILLISECONDS)
#define SAME_LOCK SECONDS(1)
#define PROBE_EVERY SECONDS(1)

enum { RETRY_MICROSECONDS = 5000 };

static int bind(sqlite3_stmt *statement, int index, const SqlValue *value) {
    switch (value->type) {
    case SQL_INTEGER: return sqlite3_bind_int64(statement, index, value->integer);
    case SQL_TEXT: return sqlite3_bind_text(statement, index, value->text, -1, SQLITE_STATIC);
    case SQL_BLOB:
        return sqlite3_bind_blob64(statement, index, value->blob.size ? (const void *)value->blob.data : "",
                                   value->blob.size, SQLITE_STATIC);
    default: return sqlite3_bind_null(statement, index);
    }
}

static bool copy_row(Store *store, sqlite3_stmt *statement, Bytes *values, Scope *scope, Error *error) {
    for (int i = 0; i < sqlite3_column_count(statement); i++) {
        int type = sqlite3_column_type(statement, i);
        SqlValue value = type == SQLITE_INTEGER ? sql_int(sqlite3_column_int64(statement, i)) : sql_text(NULL);
        if (type != SQLITE_INTEGER && type != SQLITE_NULL) {
            const void *data = sqlite3_column_blob(statement, i);
            size_t size = sqlite3_column_bytes(statement, i);
            if (size && !data) return error_no_memory(error);
            if (!budget_borrow(store->memory, size, scope, error)) return false;
            char *copy = scope_copy(scope, data, size, error);
            if (!copy) return false;
            value = (SqlValue){type == SQLITE_BLOB ? SQL_BLOB : SQL_TEXT, 0, copy, {(const uint8_t *)copy, size}};
        }
        bytes_append(values, &value, sizeof value);
    }
    return !values->failed || error_no_memory(error);
}

/* `rows` is NULL where none are wanted. */
static bool execute(Store *store, Sql sql, Rows *rows, Scope *scope, Error *error) {
    Bytes *values = rows ? scope_bytes(scope, error) : NULL;
    if (rows && !values) return false;
    sqlite3_stmt *statement;
    int code = sqlite3_prepare_v2(store->db, sql.text, -1, &statement, NULL);
    for (int i = 0; code == SQLITE_OK && sql.values[i].type != SQL_END; i++)
        code = bind(statement, i + 1, &sql.values[i]);
    bool ok = code == SQLITE_OK || database_failed(store->db, error);
    size_t count = 0;
    for (; ok && (code = sqlite3_step(statement)) == SQLITE_ROW; count++)
        ok = !rows || copy_row(store, statement, values, scope, error);
    ok = ok && (code == SQLITE_DONE || database_failed(store->db, error));
    if (ok && rows) *rows = (Rows){(const SqlValue *)values->data, count, sqlite3_column_count(statement)};
    sqlite3_finalize(statement);
    return ok;
}

static bool backup_is_running(const Store *store) {
    struct flock lock = backup_lock(F_WRLCK);
    return store->file >= 0 && fcntl(store->file, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

/* A lock that a call has just given up on is not waited for again, or the waits of calls in a row would add up. */
static uint64_t wait_deadline(const Store *store) {
    uint64_t now = clock_now();
    return now < store->hopeless_until ? now : now + PATIENCE;
}

/* After a failure: whether another program's lock was the cause and is worth waiting for. If so, this has waited a
 * moment. The caller has given up its turn, so that others go on meanwhile. */
static bool wait_for_lock(Store *store, const Error *cause, uint64_t *deadline) {
    const atomic_bool *stopping = store->stopping;
    if (strcmp(cause->code, "store_busy") != 0 || (stopping && *stopping)) return false;
    if (backup_is_running(store)) *deadline = clock_now() + PATIENCE;
    if (clock_now() >= *deadline) {
        store->hopeless_until = clock_now() + SAME_LOCK;
        return false;
    }
    usleep(RETRY_MICROSECONDS);
    return true;
}

static bool pass_on(const Error *cause, Error *error) {
    if (error) *error = *cause;
    return false;
}

bool store_read(Store *store, Sql query, Rows *rows, Scope *scope, Error *error) {
    Error cause;
    uint64_t deadline = wait_deadline(store);
    do {
        gate_enter(&store->turn, NULL, NULL);
        bool ok = execute(store, query, rows, scope, &cause);
        gate_leave(&store->turn);
        if (ok) return true;
    } while (wait_for_lock(store, &cause, &deadline));
    return pass_on(&cause, error);
}

void store_measure(Store *store) {
    int64_t size, pages, unused;
    if (!database_number(store->db, "PRAGMA page_size", &size, NULL) ||
        !database_number(store->db, "PRAGMA page_count", &pages, NULL) ||
        !database_number(store->db, "PRAGMA freelist_count", &unused, NULL))
        return;
    pthread_mutex_lock(&store->status_mutex);
    store->status.bytes = size * pages;
    store->status.unused_bytes = size * unused;
    pthread_mutex_unlock(&store->status_mutex);
}

/* The exclusive lock comes first, so that an outside reader stops the write before any work is done. */
static bool try_write(Store *store, const Sql *statements, size_t count, int64_t *changed, Error *error) {
    gate_enter(&store->turn, NULL, NULL);
    bool ok = database_run(store->db, "BEGIN EXCLUSIVE", error);
    if (ok) {
        store->hopeless_until = 0;
        database_set_aside_journal(store);
    }
    for (size_t i = 0; ok && i < count; i++) {
        ok = execute(store, statements[i], NULL, NULL, error);
        if (changed && i == 0) *changed = sqlite3_changes(store->db);
    }
    ok = database_finish(store->db, ok, error);
    if (ok) store_measure(store);
    gate_leave(&store->turn);
    return ok;
}

/* `failure` is NULL for a write that succeeded. */
static void count_write(Store *store, const Error *failure, uint64_t nanoseconds) {
    bool refused = failure && (failure->kind == ERROR_CONFLICT || failure->kind == ERROR_TOO_LARGE);
    pthread_mutex_lock(&store->status_mutex);
    store->status.writes++;
    store->status.write_nanoseconds += nanoseconds;
    if (failure && !refused) {
        store->status.failed_writes++;
        store->failing = true;
        store->failure = *failure;
    }
    pthread_mutex_unlock(&store->status_mutex);
}

bool store_write(Store *store, const Sql *statements, size_t count, int64_t *changed, Error *error) {
    Error cause;
    uint64_t start = clock_now(), deadline = wait_deadline(store);
    bool ok;
    do ok = try_write(store, statements, count, changed, &cause);
    while (!ok && wait_for_lock(store, &cause, &deadline));
    count_write(store, ok ? NULL : &cause, clock_now() - start);
    return ok || pass_on(&cause, error);
}

/* A write of about a small ROM's size. That a delete succeeds says nothing about the next upload. */
static bool probe(Store *store, Error *error) {
    return try_write(store, &SQL("REPLACE INTO write_probe (rowid, filler) VALUES (1, zeroblob(65536))"), 1, NULL,
                     error) &&
           try_write(store, &SQL("DELETE FROM write_probe"), 1, NULL, error);
}

bool store_ready(Store *store, Error *error) {
    pthread_mutex_lock(&store->status_mutex);
    bool failing = store->failing, due = failing && clock_now() >= store->next_probe;
    if (due) store->next_probe = clock_now() + PROBE_EVERY;
    Error cause = store->failure;
    pthread_mutex_unlock(&store->status_mutex);
    if (due) {
        failing = !probe(store, &cause);
        pthread_mutex_lock(&store->status_mutex);
        store->failing = failing;
        store->failure = cause;
        pthread_mutex_unlock(&store->status_mutex);
    }
    return !failing || pass_on(&cause, error);
}

StoreStatus store_status(Store *store) {
    pthread_mutex_lock(&store->status_mutex);
    StoreStatus status = store->status;
    pthread_mutex_unlock(&store->status_mutex);
    struct statvfs disk;
    if (store->folder >= 0 && fstatvfs(store->folder, &disk) == 0)
        status.disk_free_bytes = (uint64_t)disk.f_bavail * disk.f_frsize;
    return status;
}

void store_give_up_when(Store *store, const atomic_bool *stopping) {
    store->stopping = stopping;
}

void store_new_id(char id[STORE_ID_SIZE]) {
    uint8_t random[STORE_ID_SIZE / 2];
    sqlite3_randomness(sizeof random, random);
    hex_encode(id, random, sizeof random);
}
