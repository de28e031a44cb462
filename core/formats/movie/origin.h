/* Tells which movies famid 0.1.0 exported, so that they keep that release's profiles.
 *
 * It wrote no version into them, so they are known by their headers, which no emulator writes in quite that way. Later
 * releases add a `famid_version` line. */
#pragma once

#include "core/formats/movie/format.h"

/* Appends that line. `prefix` is what makes it a comment in the format. */
void origin_write(const char *prefix, Bytes *out);

/* The FM2's rows must have been read. */
bool is_fm2_of_0_1_0(const Movie *movie, Span header);
bool is_bk2_of_0_1_0(Span header);

/* Puts such a movie under the profile that it was recorded with, and warns of that. */
void origin_use_old_profile(Movie *movie);
