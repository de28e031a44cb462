/* Checking UTF-8, and making it from UTF-16. */
#pragma once

#include "core/base/bytes.h"

/* The length of the character that the text begins with, or 0 if that is no well-formed UTF-8 (RFC 3629). */
size_t utf8_length(Span text);

/* Appends the text. False for an odd size or half a surrogate pair. */
bool utf8_from_utf16(Bytes *out, Span units, bool big_endian);
