/* The columns of a ROM's row that are derived from its file, for lists to show and search. */
#pragma once

#include "api/roms/description.h"
#include "api/service/service.h"

/* All that those columns depend on beside the file. */
typedef struct {
    char text[128];
} Edition;

Edition edition_of(const Service *service, Dats dats);

/* A refresh must not undo a rename that came between its read and its write. */
typedef enum { NEW_ROW_ONLY, ANY_ROW, UNLESS_RENAMED } Reach;

/* The statement that sets a row's name and all that is derived. Its values last until the scope closes. */
bool derive_row(const Service *service, const RomDescription *description, Reach reach, Sql *sql, Scope *scope,
                Error *error);
