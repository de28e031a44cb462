/* The daemon's DAT lists: those of --dat, then those that were added over the API, which the store keeps. */
#pragma once

#include "api/service/caller.h"
#include "api/service/service.h"
#include "core/formats/dat/dat.h"

typedef struct DatStore DatStore;

/* It borrows the lists in `fixed`. */
DatStore *dat_store_new(Service *service, Dats fixed, Error *error);
void dat_store_free(DatStore *dats);

/* The lists as they are now. They last until the scope closes, even if one is deleted meanwhile. */
bool dat_store_hold(DatStore *dats, Dats *held, Scope *scope, Error *error);

/* One of them, held likewise. */
const Dat *dat_store_find(DatStore *dats, const char *id, Scope *scope, Error *error);

/* Whether it came from --dat, and so cannot be deleted. */
bool dat_store_is_fixed(const DatStore *dats, const Dat *dat);

/* Stores the lists in `files`, all or none, and leaves one that is there already as it is. `ids` gets each one's id.
 * After this and dat_store_delete, call refresh_roms. */
bool dat_store_add(DatStore *dats, const Caller *caller, const Span *files, size_t count, const char **ids, bool *added,
                   Scope *scope, Error *error);
bool dat_store_delete(DatStore *dats, const char *id, Error *error);

/* The texts in a file that is one list, or an archive of .dat and .xml files. They last until the scope closes. */
bool dat_files_unpack(Span file, size_t limit, const Span **files, size_t *count, Scope *scope, Error *error);
