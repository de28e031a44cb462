/* Opening a store: the folder's lock, the checks and the migrations. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/store/database.h"
#include "api/store/schema.h"

#define FILE_NAME "famid.sqlite3"

enum { APPLICATION_ID = 0x66616D69 /* "fami" */, JOURNAL_ROOM = 256 << 10, BUSY_MILLISECONDS = 5000 };

/* A rollback journal rather than WAL: an upload is written once, and a full disk leaves no log that cannot be folded
 * back. The journal is kept between writes, and freed pages are not wiped, so deleting needs no more disk. */
static const char SETTINGS[] = "PRAGMA journal_mode = PERSIST; PRAGMA journal_size_limit = 4194304;"
                               "PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF;"
                               "PRAGMA foreign_keys = ON; PRAGMA temp_store = MEMORY;";

static bool make_folders(const char *folder) {
    char path[PATH_MAX];
    for (size_t i = 1; i < sizeof path && folder[i - 1]; i++) {
        if (folder[i] && folder[i] != '/') continue;
        snprintf(path, sizeof path, "%.*s", (int)i, folder);
        if (access(path, F_OK) != 0 && mkdir(path, 0700) != 0 && errno != EEXIST) return false;
    }
    return true;
}

/* SQLite would open such a file to read, and fail at each write. */
static bool check_writable(const Store *store, const char *name, Error *error) {
    return faccessat(store->folder, name, R_OK | W_OK, 0) == 0 || errno == ENOENT ||
           FAIL(error, ERROR_INTERNAL, "store_failed", "%s cannot be written to: %s.", name, strerror(errno));
}

static bool lock_folder(Store *store, const char *folder, Error *error) {
    if (make_folders(folder)) store->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->folder < 0 || access(folder, W_OK) != 0)
        return FAIL(error, ERROR_INTERNAL, "store_failed", "It cannot be made or written to: %s.", strerror(errno));
    if (!check_writable(store, FILE_NAME, error) || !check_writable(store, FILE_NAME "-journal", error)) return false;
    if (flock(store->folder, LOCK_EX | LOCK_NB) == 0) return true;
    if (errno != EWOULDBLOCK)
        return FAIL(error, ERROR_INTERNAL, "store_failed", "It cannot be locked: %s.", strerror(errno));
    return FAIL(error, ERROR_CONFLICT, "store_in_use", "It is in use by another famid. Give each its own --data.");
}

static bool read_number(sqlite3 *db, const char *query, int64_t *number, Error *error) {
    sqlite3_stmt *statement;
    bool ok =
        (sqlite3_prepare_v2(db, query, -1, &statement, NULL) == SQLITE_OK && sqlite3_step(statement) == SQLITE_ROW) ||
        database_failed(db, error);
    *number = ok ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    return ok;
}

/* quick_check visits every page, but backwards and one at a time, which defeats the kernel's read-ahead. Reading them
 * in order first is many times faster from a cold disk, as far as the cache can be expected to keep them. */
static void read_ahead(const Store *store) {
    int file = openat(store->folder, FILE_NAME, O_RDONLY | O_CLOEXEC);
    if (file < 0) return;
    char block[KIB(64)];
    for (size_t done = 0; done < store->memory->limit && read(file, block, sizeof block) > 0;) done += sizeof block;
    close(file);
}

static bool check(sqlite3 *db, int64_t *version, Error *error) {
    int64_t application, tables, intact;
    if (!read_number(db, "PRAGMA application_id", &application, error) ||
        !read_number(db, "PRAGMA user_version", version, error) ||
        !read_number(db, "SELECT count(*) FROM sqlite_master", &tables, error))
        return false;
    if ((application != APPLICATION_ID && (application || tables || *version)) || *version < 0)
        return FAIL(error, ERROR_REFUSED, "store_damaged", FILE_NAME " is another program's database.");
    if (*version > (int64_t)MIGRATION_COUNT)
        return FAIL(error, ERROR_REFUSED, "store_newer",
                    "The store has version %lld, from a newer famid; this one reads up to version %zu.",
                    (long long)*version, MIGRATION_COUNT);
    if (!read_number(db, "SELECT quick_check = 'ok' FROM pragma_quick_check(1)", &intact, error)) return false;
    return intact ||
           FAIL(error, ERROR_REFUSED, "store_damaged", "The store is damaged: it fails SQLite's quick_check.");
}

static bool migrate(sqlite3 *db, size_t version, Error *error) {
    if (version == MIGRATION_COUNT) return true;
    char stamp[96];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %zu", APPLICATION_ID,
             MIGRATION_COUNT);
    bool ok = database_run(db, "BEGIN IMMEDIATE", error);
    while (ok && version < MIGRATION_COUNT) ok = database_run(db, MIGRATIONS[version++], error);
    return database_finish(db, ok && database_run(db, stamp, error), error);
}

/* A journal that begins with zeros is an empty one. If there is no room even now, the write will say so. */
void database_set_aside_journal(const Store *store) {
    struct stat file;
    if (store->folder < 0 ||
        (fstatat(store->folder, FILE_NAME "-journal", &file, 0) == 0 && file.st_size >= JOURNAL_ROOM) ||
        fstatat(store->folder, FILE_NAME, &file, 0) != 0)
        return;
    int journal = openat(store->folder, FILE_NAME "-journal", O_WRONLY | O_CREAT | O_CLOEXEC, file.st_mode & 0666);
    if (journal < 0) return;
    posix_fallocate(journal, 0, JOURNAL_ROOM);
    close(journal);
}

static bool bound_in_memory(const Store *store, Error *error) {
    int64_t page_size;
    if (!read_number(store->db, "PRAGMA page_size", &page_size, error)) return false;
    size_t pages = store->memory->limit / 2 / page_size + 1;
    char pragma[64];
    snprintf(pragma, sizeof pragma, "PRAGMA max_page_count = %d", pages < INT32_MAX ? (int)pages : INT32_MAX);
    return database_run(store->db, pragma, error);
}

static bool open_database(Store *store, const char *folder, Error *error) {
    char path[PATH_MAX + 32] = ":memory:";
    /* "./" keeps a folder called "file:..." from being read as a URI. */
    if (folder) snprintf(path, sizeof path, "%s%s/" FILE_NAME, *folder == '/' ? "" : "./", folder);
    if (folder) read_ahead(store);
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    if (sqlite3_open_v2(path, &store->db, flags, NULL) != SQLITE_OK) return database_failed(store->db, error);
    sqlite3_busy_timeout(store->db, BUSY_MILLISECONDS);
    int64_t version;
    if (!check(store->db, &version, error) || !database_run(store->db, SETTINGS, error) ||
        !migrate(store->db, version, error))
        return false;
    if (!folder) return bound_in_memory(store, error);
    database_set_aside_journal(store);
    return true;
}

Store *store_open(const char *folder, Budget *memory, Error *error) {
    Store *store = calloc(1, sizeof *store);
    if (!store) return error_no_memory(error), NULL;
    *store = (Store){.folder = -1, .memory = memory};
    gate_init(&store->turn, 1);
    Error cause;
    if ((!folder || lock_folder(store, folder, &cause)) && open_database(store, folder, &cause)) return store;
    error_format(error, cause.kind, cause.code, "The data folder %s cannot be used. %s", folder ? folder : "in memory",
                 cause.detail);
    store_close(store);
    return NULL;
}

void store_close(Store *store) {
    if (!store) return;
    sqlite3_close(store->db);
    if (store->folder >= 0) close(store->folder);
    gate_destroy(&store->turn);
    free(store);
}
