/* A BK2's SyncSettings.json: what is plugged in, and how the console starts. */
#pragma once

#include "core/formats/movie/format.h"

/* Applies the settings over the profile that the movie already has. The text may be empty. */
bool bk2_settings_read(Movie *movie, Span json, Error *error);

/* Writes the settings of the QuickNES or NesHawk core that come closest to the start, and makes `native`, which is
 * that core's profile, what they amount to. */
void bk2_settings_write(const ConsoleOptions *start, bool quicknes, Profile *native, Bytes *out);
