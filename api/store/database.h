/* What open.c and store.c share. */
#pragma once

#include <sqlite3.h>

#include "api/store/store.h"
#include "api/work/gate.h"

struct Store {
    Gate turn;
    sqlite3 *db;
    int folder; /* holds the lock; -1 for a store in memory */
    Budget *memory;
};

/* Fails with what SQLite last reported. */
bool database_failed(sqlite3 *db, Error *error);

/* Runs statements that take no values. */
bool database_run(sqlite3 *db, const char *script, Error *error);

/* Commits if all is `sound`, and otherwise rolls back. */
bool database_finish(sqlite3 *db, bool ok, Error *error);

/* Keeps disk space for the journal, so that a delete works on a full disk. The sqlite3 tool removes it when it writes.
 */
void database_set_aside_journal(const Store *store);
