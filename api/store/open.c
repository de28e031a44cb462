/* Opening a store: the folder's lock, the checks and the migrations. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/store/database.h"
#include "api/store/schema.h"

enum { JOURNAL_ROOM = 256 << 10 };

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

int folder_lock(const char *folder, Error *error) {
    int lock = make_folders(folder) ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (lock < 0 || access(folder, W_OK) != 0)
        error_format(error, ERROR_INTERNAL, "store_failed", "It cannot be made or written to: %s.", strerror(errno));
    else if (flock(lock, LOCK_EX | LOCK_NB) == 0)
        return lock;
    else if (errno != EWOULDBLOCK)
        error_format(error, ERROR_INTERNAL, "store_failed", "It cannot be locked: %s.", strerror(errno));
    else
        error_format(error, ERROR_CONFLICT, "store_in_use",
                     "It is in use by another famid. Stop that one, or give each its own --data.");
    if (lock >= 0) close(lock);
    return -1;
}

/* quick_check visits every page, but backwards and one at a time, which defeats the kernel's read-ahead. Reading them
 * in order first is many times faster from a cold disk, as far as the cache can be expected to keep them. */
static void read_ahead(const Store *store) {
    char block[KIB(64)];
    for (size_t done = 0; done < store->memory->limit && read(store->file, block, sizeof block) > 0;)
        done += sizeof block;
}

bool database_check(sqlite3 *db, int64_t *version, Error *error) {
    int64_t application, tables, intact;
    if (!database_number(db, "PRAGMA application_id", &application, error) ||
        !database_number(db, "PRAGMA user_version", version, error) ||
        !database_number(db, "SELECT count(*) FROM sqlite_master", &tables, error))
        return false;
    if (!application && !tables && !*version)
        return FAIL(error, ERROR_REFUSED, "store_empty", "The store's file is empty, as a copy that failed leaves it.");
    if (application != APPLICATION_ID || *version < 0)
        return FAIL(error, ERROR_REFUSED, "store_foreign", "The store's file is another program's database.");
    if (*version > (int64_t)MIGRATION_COUNT)
        return FAIL(error, ERROR_REFUSED, "store_newer",
                    "The store has version %lld, from a newer famid; this one reads up to version %zu.",
                    (long long)*version, MIGRATION_COUNT);
    if (!database_number(db, "SELECT quick_check = 'ok' FROM pragma_quick_check(1)", &intact, error)) return false;
    return intact ||
           FAIL(error, ERROR_REFUSED, "store_damaged", "The store is damaged: it fails SQLite's quick_check.");
}

static bool migrate(sqlite3 *db, size_t version, size_t target, Error *error) {
    if (version == target) return true;
    char stamp[96];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %zu", APPLICATION_ID, target);
    bool ok = database_run(db, "BEGIN IMMEDIATE", error);
    while (ok && version < target) ok = database_run(db, MIGRATIONS[version++], error);
    return database_finish(db, ok && database_run(db, stamp, error), error);
}

bool database_create(const char *path, size_t version, sqlite3 **db, Error *error) {
    unlink(path);
    return database_open(path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, db, error) &&
           database_run(*db, "PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF", error) &&
           migrate(*db, 0, version, error);
}

/* A journal that begins with zeros is an empty one. If there is no room even now, the write will say so. */
void database_set_aside_journal(const Store *store) {
    struct stat file;
    if (store->folder < 0 || (fstatat(store->folder, STORE_JOURNAL, &file, 0) == 0 && file.st_size >= JOURNAL_ROOM) ||
        fstatat(store->folder, STORE_FILE, &file, 0) != 0)
        return;
    int journal = openat(store->folder, STORE_JOURNAL, O_WRONLY | O_CREAT | O_CLOEXEC, file.st_mode & 0666);
    if (journal < 0) return;
    posix_fallocate(journal, 0, JOURNAL_ROOM);
    close(journal);
}

static bool bound_in_memory(const Store *store, Error *error) {
    int64_t page_size;
    if (!database_number(store->db, "PRAGMA page_size", &page_size, error)) return false;
    size_t pages = store->memory->limit / 2 / page_size + 1;
    char pragma[64];
    snprintf(pragma, sizeof pragma, "PRAGMA max_page_count = %d", pages < INT32_MAX ? (int)pages : INT32_MAX);
    return database_run(store->db, pragma, error);
}

static bool open_in_memory(Store *store, Error *error) {
    return database_open(":memory:", SQLITE_OPEN_READWRITE, &store->db, error) &&
           database_run(store->db, SETTINGS, error) && migrate(store->db, 0, MIGRATION_COUNT, error) &&
           bound_in_memory(store, error);
}

/* SQLite would play back a journal that another file has left, and so corrupt this one. */
static bool drop_journal(const Store *store, Error *error) {
    if (unlinkat(store->folder, STORE_JOURNAL, 0) != 0)
        return errno == ENOENT || file_failed("remove", STORE_JOURNAL, error);
    fsync(store->folder);
    return true;
}

/* A new store appears whole or not at all, so an empty file is never one of ours. */
static bool create_file(const Store *store, const char *path, Error *error) {
    Path draft = path_of(path, ".new");
    sqlite3 *db = NULL;
    bool ok = database_create(draft.text, MIGRATION_COUNT, &db, error);
    sqlite3_close(db);
    ok = ok && drop_journal(store, error) && file_publish(draft.text, path, error);
    if (!ok) unlink(draft.text);
    return ok;
}

/* For a backup that was put in the store's place. */
static bool adopt_backup(const Store *store, Error *error) {
    if (!mark_is_set(store->file)) return true;
    return drop_journal(store, error) &&
           ((mark_write(store->file, false) && fsync(store->file) == 0) || file_failed("write", STORE_FILE, error));
}

static bool open_on_disk(Store *store, const char *folder, Error *error) {
    Path path = path_of(folder, "/" STORE_FILE);
    if ((store->folder = folder_lock(folder, error)) < 0 || !check_writable(store, STORE_FILE, error) ||
        !check_writable(store, STORE_JOURNAL, error))
        return false;
    struct stat found;
    if (lstat(path.text, &found) != 0 && errno == ENOENT && !create_file(store, path.text, error)) return false;
    if ((store->file = open(path.text, O_RDWR | O_CLOEXEC)) < 0) return file_failed("open", STORE_FILE, error);
    read_ahead(store);
    int64_t version;
    if (!adopt_backup(store, error) || !database_open(path.text, SQLITE_OPEN_READWRITE, &store->db, error) ||
        !database_check(store->db, &version, error) || !database_run(store->db, SETTINGS, error) ||
        !migrate(store->db, version, MIGRATION_COUNT, error))
        return false;
    database_set_aside_journal(store);
    return true;
}

static const char *advice(const Error *cause) {
    if (strcmp(cause->code, "store_empty") == 0)
        return " `famid store restore` puts a backup in its place. To begin afresh, delete " STORE_FILE ".";
    if (strcmp(cause->code, "store_damaged") == 0)
        return " `famid store restore` puts a backup in its place, and `famid store salvage` rescues what is left.";
    return "";
}

Store *store_open(const char *folder, Budget *memory, Error *error) {
    Store *store = calloc(1, sizeof *store);
    if (!store) return error_no_memory(error), NULL;
    *store = (Store){.folder = -1, .file = -1, .memory = memory};
    gate_init(&store->turn, 1);
    pthread_mutex_init(&store->status_mutex, NULL);
    Error cause;
    if (folder ? open_on_disk(store, folder, &cause) : open_in_memory(store, &cause)) {
        store_measure(store);
        sqlite3_busy_timeout(store->db, 0); /* store.c waits by itself, without the turn */
        return store;
    }
    error_format(error, cause.kind, cause.code, "The data folder %s cannot be used. %s%s",
                 folder ? folder : "in memory", cause.detail, advice(&cause));
    store_close(store);
    return NULL;
}

void store_close(Store *store) {
    if (!store) return;
    sqlite3_close(store->db);
    if (store->file >= 0) close(store->file);
    if (store->folder >= 0) close(store->folder);
    pthread_mutex_destroy(&store->status_mutex);
    gate_destroy(&store->turn);
    free(store);
}
