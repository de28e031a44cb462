/* Plays a movie frame by frame, on a console that it creates and owns. After the movie's last row, nothing is
 * pressed. */
#pragma once

#include "core/formats/movie/recorder.h"
#include "core/machine/cpu/trace.h"

/* A game that has not read the controllers for five minutes has ended or crashed. */
enum { SILENCE_FRAMES = 18000 };

typedef struct Playback Playback;

/* The movie and the cartridge must outlive it. */
Playback *playback_new(const Movie *movie, const Cartridge *cartridge, bool audio, Error *error);
void playback_free(Playback *playback);

/* Plays the movie's next frame, and returns the input that the console had as it began. */
Input playback_step(Playback *playback, bool draw);

/* Plays a frame with an input of the caller's own. */
void playback_run(Playback *playback, Input input, bool draw);

/* Jumps to a savestate, which state_save must have taken from a playback of the same movie. */
bool playback_load(Playback *playback, Span state, Error *error);

/* As console_trace. */
void playback_trace(Playback *playback, Trace *trace);

const Console *playback_console(const Playback *playback);

/* Whether the last row has been played. Where the game takes the rows, also if it has stopped taking them. */
bool playback_ended(const Playback *playback);

/* The last frame that took a row. */
uint64_t playback_last_take(const Playback *playback);

/* The share of the rows that have been played, from 0 to 1. */
double playback_progress(const Playback *playback);

/* How often the last frame strobed the controllers, and the input that its strobe n (from 0) latched. */
uint32_t playback_strobes(const Playback *playback);
Input playback_latched(const Playback *playback, uint32_t n);

/* Adds what the run so far shows to be wrong with the movie's start, or with the way that its rows are fed. */
void playback_warn(const Playback *playback, MovieWarnings *warnings);

/* Fills a Recorder of {0} with the inputs that lead to the present frame. It is spoiled if rows are not frames. */
bool playback_recording(const Playback *playback, Recorder *recorder, Error *error);
