/* SQLite and files, as the daemon and the `famid store` commands both use them. */
#include "api/store/database.h"

#include <errno.h>
#include <libgen.h>
#include <nettle/sha2.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "core/formats/rom/hashes.h"

Path path_of(const char *start, const char *end) {
    Path path;
    snprintf(path.text, sizeof path.text, "%s%s%s", strncmp(start, "file:", 5) == 0 ? "./" : "", start, end);
    return path;
}

bool file_failed(const char *verb, const char *path, Error *error) {
    return FAIL(error, ERROR_INTERNAL, "store_failed", "Cannot %s %.800s: %s.", verb, path, strerror(errno));
}

enum { CHANGE_COUNT_AT = 24, MARK_AT = 72, MARK_SIZE = 8 };

static bool mark_for(int file, char mark[MARK_SIZE]) {
    enum { HALF = MARK_SIZE / 2 };
    memcpy(mark, (char[HALF]){'c', 'o', 'p', 'y'}, HALF);
    return pread(file, mark + HALF, HALF, CHANGE_COUNT_AT) == HALF;
}

bool mark_is_set(int file) {
    char mark[MARK_SIZE], found[MARK_SIZE];
    return mark_for(file, mark) && pread(file, found, MARK_SIZE, MARK_AT) == MARK_SIZE &&
           memcmp(mark, found, MARK_SIZE) == 0;
}

bool mark_write(int file, bool set) {
    char mark[MARK_SIZE] = {0};
    return (!set || mark_for(file, mark)) && pwrite(file, mark, MARK_SIZE, MARK_AT) == MARK_SIZE;
}

static bool sync_path(const char *path) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return false;
    bool synced = fsync(file) == 0 || errno == EINVAL; /* some file systems cannot sync a folder */
    return close(file) == 0 && synced;
}

bool file_publish(const char *draft, const char *path, Error *error) {
    Path copy = path_of(path, "");
    return (sync_path(draft) && rename(draft, path) == 0 && sync_path(dirname(copy.text))) ||
           file_failed("write", path, error);
}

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

bool database_number(sqlite3 *db, const char *query, int64_t *number, Error *error) {
    sqlite3_stmt *statement;
    bool ok =
        (sqlite3_prepare_v2(db, query, -1, &statement, NULL) == SQLITE_OK && sqlite3_step(statement) == SQLITE_ROW) ||
        database_failed(db, error);
    *number = ok ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    return ok;
}

Span database_blob(sqlite3_value *value) {
    const uint8_t *data = sqlite3_value_blob(value);
    return (Span){data ? data : (const uint8_t *)"", sqlite3_value_bytes(value)};
}

static void sql_sha256(sqlite3_context *context, int count, sqlite3_value **values) {
    (void)count;
    char digest[2 * SHA256_DIGEST_SIZE + 1];
    sha256_hex(database_blob(*values), digest);
    sqlite3_result_text(context, digest, -1, SQLITE_TRANSIENT); // NOLINT(performance-no-int-to-ptr)
}

/* The SQL function crc32(...), over all its arguments in turn. */
static void sql_crc32(sqlite3_context *context, int count, sqlite3_value **values) {
    unsigned long crc = 0;
    for (int i = 0; i < count; i++) {
        Span blob = database_blob(values[i]);
        crc = crc32_z(crc, blob.data, blob.size);
    }
    sqlite3_result_int64(context, (int64_t)crc);
}

bool database_open(const char *path, int flags, sqlite3 **db, Error *error) {
    return (sqlite3_open_v2(path, db, flags | SQLITE_OPEN_NOMUTEX, NULL) == SQLITE_OK &&
            sqlite3_busy_timeout(*db, BUSY_MILLISECONDS) == SQLITE_OK &&
            sqlite3_create_function(*db, "crc32", -1, SQLITE_UTF8, NULL, sql_crc32, NULL, NULL) == SQLITE_OK &&
            sqlite3_create_function(*db, "sha256", 1, SQLITE_UTF8, NULL, sql_sha256, NULL, NULL) == SQLITE_OK) ||
           database_failed(*db, error);
}
