/* Plays a movie on a console of its own, a frame at a time. After the last row nothing is pressed. */
#pragma once

#include "core/formats/movie/movie.h"

typedef struct Playback Playback;

/* The movie and the cartridge must outlive it. */
Playback *playback_new(const Movie *movie, const Cartridge *cartridge, bool audio, Error *error);
void playback_free(Playback *playback);

void playback_step(Playback *playback, bool draw);

/* Goes to a state that state_save took of a playback of the same movie. */
bool playback_load(Playback *playback, Span state, Error *error);

const Console *playback_console(const Playback *playback);
