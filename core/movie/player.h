/* Plays a movie on a console of its own, a frame at a time. After the last row nothing is pressed. */
#pragma once

#include "core/movie/movie.h"

typedef struct Player Player;

/* The movie and the cartridge must outlive it. */
Player *player_new(const Movie *movie, const Cartridge *cartridge, bool audio, Error *error);
void player_free(Player *player);

void player_step(Player *player, bool draw);

/* Goes to a state that state_save took of a player of the same movie. */
bool player_load(Player *player, Span state, Error *error);

const Console *player_console(const Player *player);
