/* Opens a movie file and offers it in the forms that the formats' readers need: as bytes, as text, or as the files of
 * an archive. */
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

/* `bytes` and `name` are borrowed. An archive may decompress to at most `limit` bytes. Call movie_file_close even if
 * this fails. */
bool movie_file_open(MovieFile *file, Span bytes, const char *name, size_t limit, Error *error);
void movie_file_close(MovieFile *file);

/* Text without a byte-order mark, and no longer in UTF-16. The result may point into `buffer`. */
Span movie_decode_text(Span bytes, Bytes *buffer);

/* Whether the name has that extension, in any letter case, perhaps with .gz after it. */
bool movie_name_ends(const char *name, const char *extension);

/* Finds a file in the archive by its name, without folder or extension. If there is none, `data` is NULL. */
Span movie_member(const MovieFile *file, const char *stem);

/* Like movie_member, but decoded in the same way as `text`. The result may point into `buffer`. */
Span movie_member_text(const MovieFile *file, const char *stem, Bytes *buffer);
