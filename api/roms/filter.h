/* The search and the filters that a list of ROMs or games takes, and the SQL for them. */
#pragma once

#include "api/json/params.h"
#include "api/store/store.h"

typedef struct {
    const char *name; /* of the query parameter, and of the column unless there is a `condition` */
    enum { FILTER_NUMBER, FILTER_WORD, FILTER_FLAG, FILTER_TEXT, FILTER_WARNING } kind;
    enum { FACET_NEVER, FACET_ALWAYS, FACET_OF_GAMES } facet;
    const char *help;
    const char *const *words;
    int64_t max;
    const char *condition; /* on one value */
} Filter;

enum { ROM_FILTER_COUNT = 18, MAX_CHOSEN = 64, MAX_WORDS = 16 };
extern const Filter ROM_FILTERS[ROM_FILTER_COUNT];

/* Starts as {0}. A ROM must have one of the values that are chosen for each filter. */
typedef struct {
    const char *q;
    struct {
        const Filter *filter;
        SqlValue value;
    } chosen[MAX_CHOSEN];
    size_t count;
} RomFilter;

ParamRows rom_filter_rows;
#define ROM_FILTER_PARAMS(filter) PARAM_ROWS(rom_filter_rows, RomFilter, filter)

/* A piece of SQL as it grows. Users' text goes only into the values. */
typedef struct {
    Bytes *text;
    SqlValue values[MAX_CHOSEN + 2 * MAX_WORDS + 4];
    size_t count;
} Where;

/* Appends "FROM roms WHERE ...". */
bool rom_filter_append(const RomFilter *filter, Where *where, Scope *scope, Error *error);
