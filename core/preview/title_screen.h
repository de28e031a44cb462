/* Finds a game's title screen, for use as a thumbnail. It guesses from the pictures alone, and knows no games. */
#pragma once

#include "core/machine/console/console.h"

/* Scores how detailed a picture is. A single colour scores 0, a line of credits some hundreds, and a title screen some
 * thousands. */
unsigned picture_detail(const Picture *picture);

/* Called before each frame. Returning false cancels the search, with the error that it set. */
typedef bool TitlePacer(void *context, Error *error);

/* Runs the game from power-on, the same way every time. Returns a console that is stopped at the first picture that
 * stays up for a long time, or else at the most detailed picture of the first 40 seconds. Free it with console_free. */
Console *title_screen_new(const Cartridge *cartridge, TitlePacer *go_on, void *context, Error *error);
