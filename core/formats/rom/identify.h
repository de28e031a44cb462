/* Telling what a file is when it is no .nes file, so that a refusal can say so. */
#pragma once

#include "core/base/bytes.h"

/* A phrase such as "an NSF music file", or NULL if nothing in the file gives it away. */
const char *identify_foreign(Span file);

/* Whether the size is that of a bare PRG and CHR image, with room for an FFE header and a trainer. */
bool identify_headerless(Span file);
