/* What `famid info` and `famid convert` print: tables for people, or the routes' JSON for programs. */
#pragma once

#include "api/roms/description.h"

/* Starts as {0}, with `table` chosen. */
typedef struct {
    bool table;
    size_t roms, warned, unsupported, refused;
    Bytes errors; /* JSON, held back until the list has ended */
} Report;

/* The rows of a command's flags that choose between the two. Without either, a terminal gets the table. */
typedef struct {
    bool json, table;
} ReportFlags;
// clang-format off
#define REPORT_PARAMS(flags) \
    {PARAM_BOOL("json", &(flags)->json), .help = "Print JSON, even on a terminal."}, \
    {PARAM_BOOL("table", &(flags)->table), .help = "Print a table, even into a pipe."}
// clang-format on

Report report_start(ReportFlags flags);

/* All about one ROM, or why there is none. Each returns the exit status. */
int report_one(const Report *report, const RomDescription *description);
int report_failure(const Report *report, const Error *error);

/* How many of the database's dumps famid runs: of all, and of the licensed games. Returns the exit status. */
int report_coverage(const Report *report, const RomDatabase *database);

/* A list, printed as it goes. `entry` may be NULL. report_end returns the exit status. */
void report_item(Report *report, const char *path, const char *entry, const RomDescription *description);
void report_refusal(Report *report, const char *path, const char *entry, const Error *error);
int report_end(Report *report);
