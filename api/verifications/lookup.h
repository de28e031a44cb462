/* Finds the stored ROM that a movie was recorded on. */
#pragma once

#include "api/http/call.h"
#include "core/formats/movie/movie.h"

/* The id lasts as long as the call. Of several copies of the game it takes the very file that the checksum covers, or
 * else the newest that runs. With none, the error sets the movie's checksum beside the likeliest ROM's. */
const char *lookup_rom(Call *call, const Movie *movie, Error *error);
