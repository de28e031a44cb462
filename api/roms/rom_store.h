/* The ROMs in the store. A row holds a ROM's name and provenance. derived.h makes the rest of it from the file. */
#pragma once

#include "api/roms/description.h"
#include "api/service/holdings.h"

/* Stores the ROM, or if it is there already changes nothing and gives the description that it has. */
bool rom_store_add(Service *service, const Caller *caller, RomDescription *description, bool *added, Scope *scope,
                   Error *error);

/* The same for a .nes file that needs no recipe. */
bool rom_store_add_file(Service *service, Span file, const char *name, Error *error);

/* ROMs that are stored together or not at all. A batch lasts until the scope closes, and keeps a copy of each new file,
 * for which the caller reserves the memory. */
typedef struct RomBatch RomBatch;
RomBatch *rom_store_batch(Service *service, const Caller *caller, Scope *scope, Error *error);

/* `added` is false for a ROM that the store or the batch has already. */
bool rom_store_batch_add(RomBatch *batch, const RomDescription *description, bool *added, Error *error);
bool rom_store_batch_store(const RomBatch *batch, Error *error);

/* The description borrows from the scope. */
bool rom_store_load(Service *service, const char *id, RomDescription *description, Scope *scope, Error *error);

/* Keeps the description's name. */
bool rom_store_rename(Service *service, const RomDescription *description, Scope *scope, Error *error);

/* The ids, oldest first, of the ROMs that have this MD5, SHA-1 or SHA-256 among their hashes. */
bool rom_store_find_by_digest(Service *service, Span digest, Rows *ids, Scope *scope, Error *error);
