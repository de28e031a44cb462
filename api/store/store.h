/* What outlives the process: one SQLite file in the data folder. schema.c has the tables.
 *
 *     Rows rows;
 *     if (!store_read(store, SQL("SELECT name FROM roms WHERE id = ?", sql_text(id)), &rows, scope, error)) ...
 *     const char *name = rows.count ? row_at(&rows, 0)[0].text : NULL;
 *
 * A write is on the disk when it returns. No lock is held between calls, and any thread may make them. If another
 * program has locked the file, a call waits for five seconds, or for as long as a backup runs, and holds up no other.
 * Calls that follow one which has waited in vain fail at once.
 * SQL may use the functions crc32(...) and sha256(blob).
 */
#pragma once

#include "api/work/budget.h"

typedef struct Store Store;

typedef struct {
    enum { SQL_END, SQL_NULL, SQL_INTEGER, SQL_TEXT, SQL_BLOB } type;
    int64_t integer;
    const char *text; /* NULL for SQL's NULL */
    Span blob;        /* text that was read is here too */
} SqlValue;

static inline SqlValue sql_int(int64_t integer) {
    return (SqlValue){.type = SQL_INTEGER, .integer = integer};
}

/* NULL is NULL. */
static inline SqlValue sql_text(const char *text) {
    return (SqlValue){.type = text ? SQL_TEXT : SQL_NULL, .text = text};
}

static inline SqlValue sql_blob(Span blob) {
    return (SqlValue){.type = SQL_BLOB, .blob = blob};
}

/* One statement and the values of its parameters. */
typedef struct {
    const char *text;
    const SqlValue *values;
} Sql;

#define SQL(text, ...) ((Sql){text, (const SqlValue[]){__VA_ARGS__ __VA_OPT__(, ){0}}})

typedef struct {
    const SqlValue *values;
    size_t count, columns;
} Rows;

static inline const SqlValue *row_at(const Rows *rows, size_t index) {
    return rows->values + index * rows->columns;
}

/* Makes the folder and the store, or brings an older store up to date. One that is newer, damaged or in use by
 * another famid is refused and left as it is. A NULL folder gives a store in memory, which is full at
 * half of the budget's limit. */
Store *store_open(const char *folder, Budget *memory, Error *error);
void store_close(Store *store);

/* The rows last until the scope closes, and are charged to the memory limit as long. */
bool store_read(Store *store, Sql query, Rows *rows, Scope *scope, Error *error);

/* Runs all the statements or none. `changed`, which may be NULL, gets the number of rows that the first one changed.
 * A full disk is ERROR_DISK_FULL, and a broken constraint ERROR_CONFLICT. */
bool store_write(Store *store, const Sql *statements, size_t count, int64_t *changed, Error *error);

/* While `*stopping` is set, no call waits for another program's lock. */
void store_give_up_when(Store *store, const atomic_bool *stopping);

/* Whether writes work. After one has failed this tries one of its own, at most once a second. */
bool store_ready(Store *store, Error *error);

typedef struct {
    uint64_t bytes, unused_bytes; /* the file's size, and how much of that is free for new rows */
    uint64_t disk_free_bytes;     /* 0 for a store in memory */
    uint64_t writes, failed_writes, write_nanoseconds;
} StoreStatus;

/* Never waits for a write. */
StoreStatus store_status(Store *store);

/* A random id for a new row. */
enum { STORE_ID_SIZE = 17 };
void store_new_id(char id[STORE_ID_SIZE]);
