/* A kept instance or environment is a series of parts, each compressed by itself, so that a large one is never in
 * memory uncompressed. A part holds the named values of core/formats/state/kept.h. */
#pragma once

#include "api/work/scope.h"
#include "core/formats/state/kept.h"

/* Appends the values as one part, and leaves `values` empty. */
bool part_write(Bytes *parts, Bytes *values, Error *error);

/* Takes the first part off `parts`. Its values last until the scope closes. */
bool part_read(Span *parts, Span *values, Scope *scope, Error *error);
