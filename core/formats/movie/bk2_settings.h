/* Reads and writes SyncSettings.json in a BizHawk movie (BK2), which says what is plugged in and how the console
 * starts. */
#pragma once

#include "core/formats/movie/format.h"

/* Applies the settings over the profile that the movie already has. The text may be empty. */
bool bk2_settings_read(Movie *movie, Span json, Error *error);

/* How BizHawk is set up for a movie that famid writes. */
typedef struct {
    bool quicknes; /* that core, and not NesHawk */
    bool famicom;  /* two pads that are wired in, a microphone and an expansion port */
    bool vs_system;
    bool lacks_devices; /* BizHawk cannot plug in the movie's devices together, so a famid_start line must name them */
} Bk2Console;

Bk2Console bk2_console_for(const Movie *movie, const Rom *rom);

/* Writes the QuickNES or NesHawk settings that come closest to `start`. `native` must hold that core's profile, and is
 * updated to the profile that the written settings produce. */
void bk2_settings_write(const ConsoleOptions *start, Bk2Console console, Profile *native, Bytes *out);
