/* How much of a header database famid can start, judged by each entry's header. */
#pragma once

#include "core/formats/rom/database.h"

typedef struct {
    size_t total, supported;
} RomShare;

typedef struct {
    RomShare all;
    RomShare licensed; /* the categories whose names begin with "Licensed" */
} RomCoverage;

RomCoverage rom_database_coverage(const RomDatabase *database);
