/* Finding ROMs and patches in archives, and in the archives inside those.
 *
 * A file in an inner archive has a path such as "Japan/game.zip/game.nes".
 */
#pragma once

#include "api/work/scope.h"
#include "core/formats/patch/patch.h"
#include "core/formats/rom/archive.h"
#include "core/formats/rom/database.h"

/* As archive_unpack, but looks in inner archives if the outer one has no such file. An accent is one character or two,
 * as the archiver, libarchive and the user's keyboard each see fit, so this tries `entry` in both forms. */
bool unpack_any_spelling(Span archive, Wanted wanted, const char *entry, size_t limit, Unpacked *file, Error *error);

/* Reads a patch that is bare, or an archive's only one, or its `entry`. It borrows from the file and the scope. */
bool unpack_patch(Span file, const char *entry, size_t limit, Patch *patch, Scope *scope, Error *error);

typedef struct {
    /* Gets each file but the inner archives. For one of those that cannot be read, `fault` says why; else it is NULL.
     */
    bool (*take)(void *context, const Unpacked *file, const Error *fault, Error *error);
    /* Optional: told how many expanded bytes are in memory, as that grows. */
    bool (*progress)(void *context, size_t held, Error *error);
    void *context;
    size_t limit, file_limit; /* as in an ArchiveMeter */
} Unpacker;

/* Expands one file at a time. */
bool unpack_each(Span archive, const Unpacker *unpacker, Error *error);

/* Whether it is named or signed as a ROM, or is a headerless dump that the database, which may be NULL, knows. */
bool unpacked_is_game(const Unpacked *file, const RomDatabase *database);

/* Whether the path, which may be NULL, is that of a saved game. */
bool has_save_ending(const char *path);
