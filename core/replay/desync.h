/* Finds where famid's run of a movie departs from its recorder's, by comparing each frame's RAM with a dump. */
#pragma once

#include "core/replay/pace.h"
#include "core/replay/playback.h"
#include "core/replay/ram_difference.h"

typedef struct {
    Span dump;      /* the text that core/formats/movie/ram_dump.h describes */
    int64_t offset; /* added to the dump's frame numbers */
    bool ignored[RAM_SIZE];
    uint64_t last_frame; /* of the run; the dump's later frames are left out */
} DesyncSearch;

typedef struct {
    uint64_t frame;
    RamDifference ram; /* `expected` is the dump's; empty if there is no such frame */
} Departure;

typedef struct {
    uint64_t frames_compared, frames_differing, last_compared;
    Departure first;
    Departure lasting; /* the first frame after which the two never agree again */
} Desync;

/* `playback` must be at frame 0. */
bool desync_find(Playback *playback, const DesyncSearch *search, Pace pace, Desync *desync, Error *error);
