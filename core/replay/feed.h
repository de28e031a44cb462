/* Feeds a movie whose rows are not frames, where the game itself decides when the next row is taken: an R08, or a movie
 * from SubNESHawk. Only playback.c uses this.
 *
 * The number of rows taken follows from the console's counters, and Reset and Power are pressed as soon as a frame has
 * ended. So a savestate holds all that is needed to go on.
 */
#pragma once

#include "core/formats/movie/movie.h"

typedef struct {
    const Movie *movie;
    Input *rows; /* with the blank rows in front, and one more after the last */
    uint64_t count;
    uint64_t taken;
    uint64_t inexact_frame; /* the first in whose middle SubNESHawk presses Reset or Power; 0 if there is none */

    /* What feed_check_latch judges by. */
    uint64_t polled_frames, strobes, changes_inside_frames, changes;
} Feed;

bool feed_open(Feed *feed, const Movie *movie, Error *error);
void feed_close(Feed *feed);

/* Call when the console is new or has loaded a state. */
void feed_attach(Feed *feed, Console *console);

/* The input for the next frame. */
Input feed_input(const Feed *feed);

/* Call after each frame. Returns Reset or Power if one is due now. */
Input feed_advance(Feed *feed, const Console *console, uint64_t strobes);

/* A row's buttons, which are released after the last. */
Input feed_row(const Feed *feed, uint64_t index);

/* Warns if the frames so far suggest that an R08 was made for the other way of feeding it. */
void feed_check_latch(const Feed *feed, MovieWarnings *warnings);
