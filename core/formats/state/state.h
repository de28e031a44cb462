/* Savestates: a whole console as a file, which any famid can load on any processor. docs/state-file.md describes the
 * format. */
#pragma once

#include "core/machine/console/console.h"

#define STATE_MAGIC "FAMIDSTA"

/* Appends the file to `out`. Without the picture it is smaller, and loads with a blank one. */
bool state_save(const Console *console, bool with_picture, Bytes *out, Error *error);

/* Fails with ERROR_CONFLICT for another ROM's state, or ERROR_REFUSED for a damaged one, and then leaves the console
 * unchanged. On success, the file's region, profile, Four Score and DIP switch settings replace the console's.
 * It also takes the states of stable-retro and FCEUX: see fceu/import.h. */
bool state_load(Console *console, Span file, Error *error);

/* Whether the file was saved with its picture. Like state_load, it also takes an environment's state of one console. */
bool state_has_picture(Span file);

/* A note is a record that is not about the console, and that state_load passes over. Its name has this prefix. */
#define STATE_NOTE_PREFIX "note."

/* Adds one to the file that state_save has written into an empty Bytes. */
void state_add_note(Bytes *file, const char *name, Span content);

/* Its `data` is NULL if the file has none of that name. */
Span state_find_note(Span file, const char *name);
