/* How stored files are gathered into games, and how names are sorted. */
#pragma once

#include "api/roms/description.h"

typedef struct {
    const char *title; /* the list's, or else the header database's; NULL for a file that neither knows */
    Span sort_key;
    int64_t game; /* the same for all files of one title, and for unidentified files with the same data */
    int64_t dump; /* the same for files that differ only in their header or trailing data */
    int64_t rank; /* the file with the lowest stands for its game; less than 1 << RANK_BITS */
} Grouping;

enum { RANK_BITS = 14 };

/* The results of both last until the scope closes. */
bool grouping_of(const RomDescription *description, Grouping *grouping, Scope *scope, Error *error);

/* Bytes that sort as people expect: without regard to case, accents or a ROM's ending, and with 177 before 1337. */
bool name_sort_key(const char *name, Span *key, Scope *scope, Error *error);
