/* A line of famid's own in an exported movie, for a start that the format has no words for: another profile, seeded
 * RAM, a Dendy, DIP switches. Other emulators keep it as a comment and start in their own way.
 *
 *     profile=default region=ntsc ram=seeded seed=7 pattern= dip=0 empty_ports=0 warm_up=0 late_reset=0
 */
#pragma once

#include "core/formats/movie/format.h"

/* Whether the start needs a note, in a format that gives the console this profile and knows NTSC and PAL. */
bool start_note_needed(const ConsoleOptions *start, const Profile *native);

void start_note_write(const ConsoleOptions *start, Bytes *out);

/* Does nothing if the note is empty. */
bool start_note_read(Movie *movie, Span note, Error *error);
