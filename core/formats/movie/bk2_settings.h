/* Reads and writes SyncSettings.json in a BizHawk movie (BK2), which says what is plugged in and how the console
 * starts. */
#pragma once

#include "core/formats/movie/format.h"

/* Applies the settings over the profile that the movie already has. The text may be empty. */
bool bk2_settings_read(Movie *movie, Span json, Error *error);

/* Writes the QuickNES or NesHawk settings that come closest to `start`. `native` must hold that core's profile, and is
 * updated to the profile that the written settings produce. */
void bk2_settings_write(const ConsoleOptions *start, bool quicknes, Profile *native, Bytes *out);
