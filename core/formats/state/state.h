/* The whole machine as a file that any famid on any processor loads. docs/state-file.md gives the layout. */
#pragma once

#include "core/machine/console/console.h"

/* Appends the file to `out`. Without the picture it is smaller, and loads with a blank one. */
bool state_save(const Console *console, bool with_picture, Bytes *out, Error *error);

/* ERROR_CONFLICT for another ROM's state and ERROR_REFUSED for a damaged one; the console is then as it was. The
 * region, profile, Four Score and DIP switches come from the file. */
bool state_load(Console *console, Span file, Error *error);
