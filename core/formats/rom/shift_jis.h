/* Shift-JIS, in which Japanese titles and file names are written without saying so. The table is the C library's. */
#pragma once

#include "core/base/bytes.h"

/* If the text is unmistakably Shift-JIS, fills the empty `utf8` with it and returns true. The rival reading is
 * Windows-1252 for a title, and code page 437 for a file name. Free `utf8` either way. */
bool shift_jis_title(Bytes *utf8, Span text);
bool shift_jis_file_name(Bytes *utf8, Span name);
