/* Reads the rows of an SQLite file page by page, trusting none of it. SQLite reaches a row only through the pages
 * above it, so one lost page can hide a whole table. The format is that of https://sqlite.org/fileformat.html. */
#pragma once

#include "api/store/store.h"

enum { MAX_COLUMNS = 64, NO_TABLE = -1 };

/* Its values last until the visitor returns. Text is in `blob` too, and has no zero byte after it. */
typedef struct {
    int table; /* an index into the roots, or NO_TABLE if no root leads to it */
    int64_t rowid;
    size_t count;
    SqlValue values[MAX_COLUMNS];
} FoundRow;

typedef bool RowVisitor(const FoundRow *row, void *context, Error *error);

typedef struct {
    size_t blank_pages, broken_rows;
} PageLosses;

/* Visits every row of every table that has rowids, but not those on free pages. `roots` has the first page of each
 * table that is known. Fails only if the visitor does, or for lack of memory. */
bool pages_visit_rows(Span file, const uint32_t roots[], size_t root_count, RowVisitor *visit, void *context,
                      PageLosses *losses, Error *error);

/* The file's `user_version`, or -1 if its header is lost. */
int64_t pages_user_version(Span file);
