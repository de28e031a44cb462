/* Titles and file names, whose bytes do not say how they are encoded. */
#pragma once

#include "core/base/bytes.h"

/* Appends the text as append_legible does, unless it is unmistakably Japanese in Shift-JIS. */
void append_guessed(Bytes *out, Span text);
