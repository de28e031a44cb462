/* Writes a movie for Mesen 2, in format version 2, which every release of it plays. */
#pragma once

#include "core/formats/movie/format.h"

bool mmo_write(const Movie *movie, const Rom *rom, Bytes *out, Error *error);
