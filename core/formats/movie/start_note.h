/* The `famid_start` line in an exported movie. It holds start settings that the movie's format cannot express, such as
 * another profile, seeded RAM, the Dendy region or DIP switches. Other emulators treat it as a comment, and start in
 * their own way.
 *
 *     profile=default region=ntsc ram=seeded seed=7 pattern= port1=pad port2=zapper expansion=none dip=0 ...
 */
#pragma once

#include "core/formats/movie/format.h"

/* Whether `start` needs this line, in a format that implies the profile `native` and supports only NTSC and PAL. */
bool start_note_needed(const ConsoleOptions *start, const Profile *native);

void start_note_write(const ConsoleOptions *start, Bytes *out);

/* Does nothing if the note is empty. */
bool start_note_read(Movie *movie, Span note, Error *error);

/* Writes a header line with the bytes in base64, unless there are none. */
void start_bytes_write(const char *key, Span bytes, Bytes *out);

/* Reads such a line's value as the movie's savestate, with a warning. False if it is neither famid's nor FCEUX's. */
bool start_state_read(Movie *movie, Span value);
