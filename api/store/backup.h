/* Copying a whole store, for `famid store`. Each function writes its result completely or not at all. */
#pragma once

#include "api/store/store.h"

/* Copies the folder's store to the file `out`, as it was at one moment. A daemon may be using it. */
bool store_backup(const char *folder, const char *out, Error *error);

/* Checks the backup, and makes it the folder's store. No daemon may be using the folder. The store that was there is
 * kept under another name, which `report` gives. */
bool store_restore(const char *folder, const char *backup, Bytes *report, Error *error);

/* Writes all that can still be read of a damaged store to `out`, as a backup. `report` gets lines that say what was
 * rescued and what was lost. No daemon may be using the folder. */
bool store_salvage(const char *folder, const char *out, Bytes *report, Error *error);
