/* Lists of the stored ROMs, one by one or gathered into games. The store does the searching, sorting and paging. */
#pragma once

#include "api/http/call.h"

typedef struct {
    bool games;
    const char *columns; /* for `write`: of the ROM `r`, and for a game also aggregates of its files `o` */
    bool (*write)(Call *call, Json *json, const SqlValue *row, Error *error);
} Listing;

/* A whole handler. */
bool rom_list_answer(Call *call, const Listing *listing, Error *error);

/* A ROM as a list shows it: its stored description, and when it was added. */
void rom_list_write(Json *json, const char *key, Span description, int64_t created);
