#include "api/store/store.h"

#include <errno.h>

#include "api/store/database.h"

/* SQLite calls only ENOSPC on a write "full". A quota, a limit on file size or a failed sync is an I/O error to it. */
static bool disk_is_full(sqlite3 *db, int code) {
    int cause = code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? sqlite3_system_errno(db) : 0;
    if (code == SQLITE_IOERR && !cause) sqlite3_file_control(db, "main", SQLITE_FCNTL_LAST_ERRNO, &cause);
    return code == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
}

bool database_failed(sqlite3 *db, Error *error) {
    int code = sqlite3_errcode(db);
    const char *file = code == SQLITE_FULL ? sqlite3_db_filename(db, "main") : NULL;
    if (code == SQLITE_FULL && (!file || !*file))
        return FAIL(error, ERROR_DISK_FULL, "disk_full",
                    "The store is full: with --in-memory it may take half as much as --max-memory.");
    if (disk_is_full(db, code))
        return FAIL(error, ERROR_DISK_FULL, "disk_full", "The disk that holds the data folder (--data) is full.");
    const char *reason = sqlite3_errmsg(db);
    switch (code) {
    case SQLITE_NOMEM: return error_no_memory(error);
    case SQLITE_CONSTRAINT: return FAIL(error, ERROR_CONFLICT, "conflict", "The store refuses this: %s.", reason);
    case SQLITE_TOOBIG: return FAIL(error, ERROR_TOO_LARGE, "too_large", "The store holds no file of 1 GB or more.");
    case SQLITE_BUSY: return FAIL(error, ERROR_UNAVAILABLE, "store_busy", "Another program has locked the store.");
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB: return FAIL(error, ERROR_INTERNAL, "store_damaged", "The store is damaged: %s.", reason);
    default: return FAIL(error, ERROR_INTERNAL, "store_failed", "The store failed: %s.", reason);
    }
}

bool database_run(sqlite3 *db, const char *script, Error *error) {
    return sqlite3_exec(db, script, NULL, NULL, NULL) == SQLITE_OK || database_failed(db, error);
}

bool database_finish(sqlite3 *db, bool ok, Error *error) {
    if (ok && database_run(db, "COMMIT", error)) return true;
    if (!sqlite3_get_autocommit(db)) database_run(db, "ROLLBACK", NULL);
    return false;
}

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

bool store_read(Store *store, Sql query, Rows *rows, Scope *scope, Error *error) {
    gate_enter(&store->turn, NULL, NULL);
    bool ok = execute(store, query, rows, scope, error);
    gate_leave(&store->turn);
    return ok;
}

bool store_write(Store *store, const Sql *statements, size_t count, int64_t *changed, Error *error) {
    gate_enter(&store->turn, NULL, NULL);
    bool ok = database_run(store->db, "BEGIN IMMEDIATE", error);
    if (ok) database_set_aside_journal(store);
    for (size_t i = 0; ok && i < count; i++) {
        ok = execute(store, statements[i], NULL, NULL, error);
        if (changed && i == 0) *changed = sqlite3_changes(store->db);
    }
    ok = database_finish(store->db, ok, error);
    gate_leave(&store->turn);
    return ok;
}

void store_new_id(char id[STORE_ID_SIZE]) {
    uint8_t random[STORE_ID_SIZE / 2];
    sqlite3_randomness(sizeof random, random);
    hex_encode(id, random, sizeof random);
}
