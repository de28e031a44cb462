/* What the files in this folder share. */
#pragma once

#include <fcntl.h>
#include <limits.h>
#include <sqlite3.h>

#include "api/store/store.h"
#include "api/work/gate.h"

#define STORE_FILE "famid.sqlite3"
#define STORE_JOURNAL STORE_FILE "-journal"

enum { APPLICATION_ID = 0x66616D69 /* "fami" */, BUSY_MILLISECONDS = 5000 };

struct Store {
    Gate turn;
    sqlite3 *db;
    int folder; /* holds the lock; -1 for a store in memory */
    int file;   /* open until `db` is closed, since closing it would drop SQLite's locks */
    Budget *memory;
    const atomic_bool *_Atomic stopping;
    _Atomic uint64_t hopeless_until; /* see wait_deadline */

    pthread_mutex_t status_mutex;
    StoreStatus status;
    bool failing; /* a write has failed, and no probe has succeeded since */
    Error failure;
    uint64_t next_probe;
};

/* A backup holds this lock on the store's file, far from the bytes that SQLite locks. */
static inline struct flock backup_lock(short type) {
    return (struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = INT32_MAX, .l_len = 1};
}

/* A backup has a mark in spare bytes of SQLite's header, which shows that no journal belongs to the file. The mark
 * includes the header's count of changes, so it lapses if any program writes to the file. */
bool mark_is_set(int file);
bool mark_write(int file, bool set);

typedef struct {
    char text[PATH_MAX + 64];
} Path;

/* The two joined, in a form that SQLite does not take for a URI. */
Path path_of(const char *start, const char *end);

/* Fails with errno's message. */
bool file_failed(const char *verb, const char *path, Error *error);

/* Makes the folder if need be, and returns a descriptor that keeps other daemons out until it is closed, or -1. */
int folder_lock(const char *folder, Error *error);

/* Puts a finished file in its place, so that a power cut leaves the old file or the new one. */
bool file_publish(const char *draft, const char *path, Error *error);

/* `*db` has to be closed even after a failure. */
bool database_open(const char *path, int flags, sqlite3 **db, Error *error);

/* Opens a new file with the tables of that version. Nothing is synced until file_publish. */
bool database_create(const char *path, size_t version, sqlite3 **db, Error *error);

/* Fails unless this is a whole store that this famid can read. */
bool database_check(sqlite3 *db, int64_t *version, Error *error);

/* Fails with what SQLite last reported. */
bool database_failed(sqlite3 *db, Error *error);

/* Runs statements that take no values. */
bool database_run(sqlite3 *db, const char *script, Error *error);

/* Runs a query that gives one integer. */
bool database_number(sqlite3 *db, const char *query, int64_t *number, Error *error);

/* An argument of an SQL function. */
Span database_blob(sqlite3_value *value);

/* Commits if `ok`, and otherwise rolls back. */
bool database_finish(sqlite3 *db, bool ok, Error *error);

/* Keeps disk space for the journal, so that a delete works on a full disk. The sqlite3 tool removes it when it writes.
 */
void database_set_aside_journal(const Store *store);

/* Reads the file's size and free space into `status`. Call it with the turn, when no write is under way. */
void store_measure(Store *store);

/* Where a backup is written until it is complete. Fails if `out` is no place for a backup of that store. */
bool backup_begin(const char *store_path, const char *out, Path *draft, Error *error);

/* If `ok`, checks and marks the draft and renames it to `out`. Otherwise, or if that fails, removes it. */
bool backup_finish(const char *draft, const char *out, bool ok, Error *error);

/* Has SQLite undo a write that a crash left unfinished, if the file is not too damaged for that. */
void database_roll_back(const char *path);
