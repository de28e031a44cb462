/* A picture that stands for a game: the title screen, as near as can be told without knowing the game. */
#pragma once

#include "core/machine/console/console.h"

/* How much there is to see. 0 is one flat colour; a line of credits scores some hundreds, a title some thousands. */
unsigned picture_detail(const Picture *picture);

/* Asked before each frame. False ends the search with that error. */
typedef bool TitlePacer(void *context, Error *error);

/* Plays from power-on, the same way every time, and returns a console that stands at the first picture to stay up for
 * long, or else at the fullest of the first 40 seconds. Free it with console_free. */
Console *title_screen_new(const Cartridge *cartridge, TitlePacer *go_on, void *context, Error *error);
