/* Validates UTF-8, and converts UTF-16 to it. */
#pragma once

#include "core/base/bytes.h"

/* The length in bytes of the text's first character, or 0 if that is not valid UTF-8 (RFC 3629). */
size_t utf8_length(Span text);

/* Appends the text as UTF-8. Returns false if its size is odd or it has an unpaired surrogate. */
bool utf8_from_utf16(Bytes *out, Span units, bool big_endian);
