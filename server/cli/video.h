/* Encodes a movie's run, with its sound, by piping both to ffmpeg. */
#pragma once

#include "core/formats/movie/movie.h"

typedef struct {
    const char *path; /* its extension chooses the container */
    uint64_t frames;
    unsigned scale;
    void (*progress)(double fraction);
} Video;

/* Whether ffmpeg can be run. */
bool video_available(Error *error);

/* The movie's region must be settled. */
bool video_write(const Video *video, const Movie *movie, const Cartridge *cartridge, Error *error);
