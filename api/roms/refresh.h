/* Derives the stored ROMs' rows again when famid, its header database or its DATs are others than before. */
#pragma once

#include "api/service/service.h"

/* Brings every row up to date. Call it after the DATs have changed. */
bool refresh_roms(Service *service, Error *error);

/* The same before the first request. A large library is left to a background job, and `service->pending_roms` counts
 * down meanwhile. */
bool refresh_at_start(Service *service, Error *error);

/* Call it after adding rows. A list may have come or gone since they were described with `used`. */
bool refresh_if_changed(Service *service, Dats used, Scope *scope, Error *error);
