/* Plays a movie frame by frame, on a console that it creates and owns. After the movie's last row, nothing is
 * pressed. */
#pragma once

#include "core/formats/movie/movie.h"

typedef struct Playback Playback;

/* The movie and the cartridge must outlive it. */
Playback *playback_new(const Movie *movie, const Cartridge *cartridge, bool audio, Error *error);
void playback_free(Playback *playback);

void playback_step(Playback *playback, bool draw);

/* Jumps to a savestate, which state_save must have taken from a playback of the same movie. */
bool playback_load(Playback *playback, Span state, Error *error);

const Console *playback_console(const Playback *playback);
