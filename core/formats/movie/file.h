/* A movie's file in each of the forms in which a reader may want it: bytes, text, or the members of an archive. */
#pragma once

#include "core/formats/rom/archive.h"

enum { MOVIE_MAX_MEMBERS = 16 };

typedef struct {
    const char *name; /* "" if it has none */
    Span bytes;
    Span text; /* without a byte-order mark, and no longer in UTF-16; empty for an archive */
    bool is_archive;

    Bytes decoded;
    Unpacked members[MOVIE_MAX_MEMBERS]; /* only those that some format asks for */
    size_t member_count;
} MovieFile;

/* The file borrows its bytes and name. The members of an archive may expand to `limit` bytes. Close it either way. */
bool movie_file_open(MovieFile *file, Span bytes, const char *name, size_t limit, Error *error);
void movie_file_close(MovieFile *file);

/* Whether the name has that extension, in any letter case, perhaps with .gz after it. */
bool movie_name_ends(const char *name, const char *extension);

/* A member of the file's archive by its name without folder or extension. One that is absent has NULL for data. */
Span movie_member(const MovieFile *file, const char *stem);

/* The same, as `text` is. The result may lie in `buffer`. */
Span movie_member_text(const MovieFile *file, const char *stem, Bytes *buffer);
