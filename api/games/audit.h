/* An audit of files against DAT lists, the same for the routes and for `famid audit`. */
#pragma once

#include "api/json/writer.h"
#include "api/work/scope.h"
#include "core/formats/dat/game.h"

typedef struct {
    Dats dats;
    const RomDatabase *database;
    size_t counts[DUMP_STATUSES];
    bool **found;  /* for each entry of each list */
    void *taken;   /* a search tree of the names that have been exported */
    Bytes storage; /* for the latest match */
} Audit;

/* One file, or one entry that no file matches. */
typedef struct {
    DumpStatus status;
    const char *rom, *file; /* a stored ROM's id, and a name or a path; either may be NULL */
    const DatEntry *entry;  /* may be NULL */
    bool repairable;
} AuditLine;

/* It lasts until the scope closes. */
Audit *audit_new(Dats dats, const RomDatabase *database, Scope *scope, Error *error);

/* Counts the file, and notes what the lists have of it as found. */
GameMatch audit_file(Audit *audit, Span file);

/* After the last file: counts and visits the good dumps that none matched. */
void audit_missing(Audit *audit, void (*visit)(void *context, const AuditLine *line), void *context);

/* The repaired file and its path in an export, which is empty if that file has been exported already. Files that
 * cannot be made to match the list go in a folder of their own, under their own names if they are unknown. */
bool audit_export(Audit *audit, const GameMatch *match, Span file, const char *name, Bytes *path, Bytes *contents,
                  Error *error);

static inline AuditLine audit_line(const GameMatch *match, const char *rom, const char *file) {
    return (AuditLine){match->status, rom, file, match->entry, match->status == DUMP_WRONG_HEADER && match->repairable};
}

void audit_write_line(const AuditLine *line, Json *json);
void audit_write_counts(const Audit *audit, Json *json);
