/* Which game a file is, by the DAT lists, and whether the file is as the list has it. */
#pragma once

#include "core/formats/dat/dat.h"
#include "core/formats/rom/database.h"

/* The best comes first. DUMP_MISSING is for a list's entry that no file matches. */
typedef enum { DUMP_VERIFIED, DUMP_WRONG_HEADER, DUMP_UNKNOWN, DUMP_BAD, DUMP_MISSING, DUMP_STATUSES } DumpStatus;
extern const char *const DUMP_STATUS_NAMES[];

/* It borrows the list and the file. */
typedef struct {
    DumpStatus status;
    const Dat *dat;
    const DatEntry *entry; /* NULL if no list has the dump */

    /* The right file is the first `header_size` bytes of `header`, then `body`. */
    uint8_t header[ROM_HEADER_SIZE];
    size_t header_size;
    Span body;
    bool repairable; /* if not, the right header is not known, and this is only the file's own, cleaned */
} GameMatch;

/* The file may be anything, a headerless dump included. The first list that has it as a good dump decides. The header
 * database, which may be NULL, judges the header where the list does not. A UNIF file is converted in `storage`, which
 * the match then borrows. */
GameMatch game_match(Dats dats, const RomDatabase *database, Span file, Bytes *storage);

/* Appends the file as the list has it. `match->entry` must not be NULL. */
void game_repair(const GameMatch *match, Bytes *out);

/* Appends the list's name for that file, made safe for any file system. */
void game_file_name(const GameMatch *match, Bytes *out);

/* What any of the lists says of the game. Each is empty, or 0, if none does. */
typedef struct {
    unsigned year;
    char publisher[128], genre[128];
} GameFacts;

GameFacts game_facts(Dats dats, const GameMatch *match);

/* The length of a name without its tags, which is 5 for "Alpha (World) (Rev 1)". All versions of a game share it. */
size_t game_title_length(const char *name);
