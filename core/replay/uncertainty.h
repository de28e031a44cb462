/* Notices when a run does something for which its profile is not known to equal the emulator that it imitates. */
#pragma once

#include "core/formats/movie/movie.h"

/* Call it after each frame, with that frame's input. Adds the warning `sync_uncertain`, and returns true, if the frame
 * or the way that the console started gives a reason to. */
bool uncertainty_check(const Console *console, Input input, MovieWarnings *warnings);
