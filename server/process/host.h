/* Defaults that depend on the machine, and on the control groups that famid may be running in. */
#pragma once

#include <stdint.h>

#include "api/work/scope.h"

unsigned host_processors(void);

/* The bytes that this process can have. */
int64_t host_memory(void);

/* $XDG_DATA_HOME/famid, or ~/.local/share/famid. It lasts until the scope closes. */
const char *host_data_folder(Scope *scope, Error *error);

/* Raises the limit on open files as far as it goes, and returns it. */
int64_t machine_open_files(void);
