/* Stored saves, and the instances that keep them up to date.
 *
 * A save belongs to a game's PRG and CHR data, so a copy of the ROM with another header shares it. An instance notes
 * its battery memory here after each change. That is written to the store within a second, when the instance ends, and
 * before anyone reads the save. One instance at a time keeps a save: a newer one takes over, and so does an import.
 */
#pragma once

#include "api/json/writer.h"
#include "api/service/caller.h"
#include "api/service/service.h"
#include "core/machine/console/console.h"

enum { SAVE_NAME_SIZE = 256 };

typedef struct {
    char game[65]; /* the SHA-256 of PRG and CHR */
    char name[SAVE_NAME_SIZE];
    Caller owner; /* each token has saves of its own, but admins share those of a daemon without tokens */
} SaveKey;

typedef struct SaveStore SaveStore;
typedef struct LiveSave LiveSave;

SaveStore *save_store_new(Service *service, Error *error);
void save_store_free(SaveStore *saves);

/* The key of that stored ROM's save. Fails for a name that is empty or too long. */
bool save_key(Service *service, const Caller *caller, const char *rom, const char *name, SaveKey *key, Error *error);

/* Writes all that has been noted. What cannot be written stays noted, for the next try. */
bool save_store_flush(SaveStore *saves, Error *error);

/* `file->data` is NULL if there is no such save. */
bool save_store_read(SaveStore *saves, const SaveKey *key, Span *file, Scope *scope, Error *error);

/* Stores the file as the save, or deletes the save if `file` is NULL. `changed` gets whether a row did. */
bool save_store_replace(SaveStore *saves, const SaveKey *key, const Span *file, bool *changed, Error *error);

/* Loads the save into a new console, if it exists, and sets `loaded`. The result has no effect until live_save_start.
 */
LiveSave *live_save_new(SaveStore *saves, const SaveKey *key, Console *console, bool *loaded, Error *error);
void live_save_start(LiveSave *live);

/* Writes what is noted, and lets go. Takes NULL too. */
void live_save_free(LiveSave *live);

/* Call it after each change to the console. */
void live_save_note(LiveSave *live, const Console *console);

/* Writes `save`, which is null for NULL and once something else has taken over, and `save_error`. */
void live_save_describe(LiveSave *live, Json *json);

/* NULL in the same cases. */
const SaveKey *live_save_key(LiveSave *live);
