/* Finding a named file in an archive, however its accents are spelt. */
#pragma once

#include "core/formats/rom/archive.h"

/* As archive_unpack. An accent is one character or two, as the archiver, libarchive and the user's keyboard each see
 * fit, so this tries `entry` in both forms. */
bool unpack_any_spelling(Span archive, Wanted wanted, const char *entry, size_t limit, Unpacked *file, Error *error);
