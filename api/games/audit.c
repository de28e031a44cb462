#include "api/games/audit.h"

#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/formats/rom/hashes.h"

static void release(void *thing) {
    Audit *audit = thing;
    tdestroy(audit->taken, free);
    bytes_free(&audit->storage);
}

Audit *audit_new(Dats dats, const RomDatabase *database, Scope *scope, Error *error) {
    Audit *audit = scope_alloc(scope, sizeof *audit, error);
    if (!audit || !(audit->found = (bool **)scope_alloc(scope, dats.count * sizeof(bool *), error))) return NULL;
    audit->dats = dats;
    audit->database = database;
    for (size_t i = 0; i < dats.count; i++) {
        if (!(audit->found[i] = scope_alloc(scope, dats.items[i]->count, error))) return NULL;
    }
    return scope_own(scope, audit, release, error);
}

GameMatch audit_file(Audit *audit, Span file) {
    GameMatch best = game_match(audit->dats, audit->database, file, &audit->storage);
    audit->counts[best.status]++;
    Bytes storage = {0};
    for (size_t i = 0; best.entry && i < audit->dats.count; i++) {
        const Dat *dat = audit->dats.items[i];
        const DatEntry *entry =
            dat == best.dat ? best.entry : game_match((Dats){&dat, 1}, audit->database, file, &storage).entry;
        if (entry) audit->found[i][entry->first - dat->entries] = true;
    }
    bytes_free(&storage);
    return best;
}

void audit_missing(Audit *audit, void (*visit)(void *context, const AuditLine *line), void *context) {
    for (size_t i = 0; i < audit->dats.count; i++) {
        const Dat *dat = audit->dats.items[i];
        for (const DatEntry *entry = dat->entries; entry < dat->entries + dat->count; entry++) {
            const DatEntry *twin = entry->twin;
            if (entry->bad || (twin && twin->size > entry->size)) continue;
            if (audit->found[i][entry->first - dat->entries] || (twin && audit->found[i][twin->first - dat->entries]))
                continue;
            audit->counts[DUMP_MISSING]++;
            visit(context, &(AuditLine){.status = DUMP_MISSING, .entry = entry});
        }
    }
}

/* An exported file. */
typedef struct {
    char id[65];
    char path[];
} Taken;

/* Some file systems ignore letter case. */
static int by_path(const void *a, const void *b) {
    return strcasecmp(((const Taken *)a)->path, ((const Taken *)b)->path);
}

/* Different files of one name get a number before their ending. */
static bool claim_path(Audit *audit, const char *wanted, Span contents, Bytes *path, Error *error) {
    enum { NUMBER_ROOM = 16 };
    size_t room = strlen(wanted) + NUMBER_ROOM;
    Taken *taken = malloc(sizeof *taken + room);
    if (!taken) return error_no_memory(error);
    sha256_hex(contents, taken->id);
    const char *dot = strrchr(wanted, '.'), *ending = dot ? dot : "";
    int stem = (int)(strlen(wanted) - strlen(ending));
    snprintf(taken->path, room, "%s", wanted);
    for (unsigned number = 2;; number++) {
        Taken **other = (Taken **)tsearch(taken, &audit->taken, by_path);
        if (other && *other == taken) break;
        if (!other || !strcmp((*other)->id, taken->id)) {
            free(taken);
            return other || error_no_memory(error);
        }
        snprintf(taken->path, room, "%.*s (%u)%s", stem, wanted, number, ending);
    }
    bytes_printf(path, "%s", taken->path);
    return !path->failed || error_no_memory(error);
}

bool audit_export(Audit *audit, const GameMatch *match, Span file, const char *name, Bytes *path, Bytes *contents,
                  Error *error) {
    Bytes wanted = {0};
    if (match->status == DUMP_BAD) {
        bytes_printf(&wanted, "bad dumps/");
    } else if (!match->repairable) {
        bytes_printf(&wanted, match->entry ? "wrong header/" : "unknown/");
    }
    if (match->entry) {
        game_file_name(match, &wanted);
        game_repair(match, contents);
    } else {
        game_file_name(&(GameMatch){.entry = &(DatEntry){.name = name, .file = ""}, .body = file}, &wanted);
        bytes_append(contents, file.data, file.size);
    }
    bool ok = wanted.failed || contents->failed
                  ? error_no_memory(error)
                  : claim_path(audit, (const char *)wanted.data, bytes_span(contents), path, error);
    bytes_free(&wanted);
    return ok;
}

void audit_write_line(const AuditLine *line, Json *json) {
    json_object(json, NULL);
    json_text(json, "status", DUMP_STATUS_NAMES[line->status]);
    json_text(json, "game", line->entry ? line->entry->name : NULL);
    json_text(json, "file", line->file);
    json_text(json, "rom", line->rom);
    json_bool(json, "repairable", line->repairable);
    json_end(json);
}

void audit_write_counts(const Audit *audit, Json *json) {
    json_object(json, "counts");
    for (size_t i = 0; i < DUMP_STATUSES; i++) json_uint(json, DUMP_STATUS_NAMES[i], audit->counts[i]);
    json_end(json);
}
