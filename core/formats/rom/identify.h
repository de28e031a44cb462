/* Identifies files that are not .nes ROMs, so that an error message can say what they are. */
#pragma once

#include "core/base/bytes.h"

/* Returns a phrase such as "an NSF music file", or NULL if the file is not recognised. */
const char *identify_foreign(Span file);

/* Whether it looks like a game's battery RAM, padded or not. */
bool identify_save(Span file);

/* Whether it is text, a picture or a document, such as comes with a game. */
bool identify_document(Span file);

/* Whether the size fits a headerless PRG and CHR image, with or without an FFE header and a trainer. */
bool identify_headerless(Span file);

/* Whether it begins as a DAT list does. */
bool identify_dat(Span file);
