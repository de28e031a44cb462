/* Records a console's inputs from power-on, so that they can be exported as a movie. */
#pragma once

#include "core/formats/movie/movie.h"

/* Initialise it to {0} when the console is created, before any frame has run. */
typedef struct {
    InputLog log;
    Input pressed;        /* Reset or Power since the last frame */
    const char *spoiled;  /* why the inputs no longer reproduce the console's state, or NULL */
    Bytes state;          /* the savestate that the recording starts from; empty for power-on */
    uint64_t rerecords;   /* how often a state has taken it back */
    ConsoleOptions start; /* that state's options */
} Recorder;

/* Discards what was recorded, and records from the console's present state. The movie will carry that state. */
void recorder_start_from(Recorder *recorder, const Console *console);

/* The bytes of memory that it holds. */
size_t recorder_footprint(const Recorder *recorder);

/* Call with each console_run_frame. */
void recorder_frame(Recorder *recorder, Input input);

/* Call with INPUT_RESET for console_reset and INPUT_POWER for console_power. It goes into the next frame's row. */
void recorder_press(Recorder *recorder, Input button);

/* Ends the recording. Call it when the console is changed in a way that a movie cannot express. `why` is a string
 * literal such as "a state was loaded". */
void recorder_spoil(Recorder *recorder, const char *why);

/* Replaces the contents of `to`. */
void recorder_copy(Recorder *to, const Recorder *from);

/* Leaves it as {0}, ready to record again. */
void recorder_free(Recorder *recorder);

/* Gives the movie the rows that make its console receive these inputs. */
void recorder_make_rows(Movie *movie, const InputLog *log);

/* Appends the movie to `out` as "fm2" or "bk2". `start` is what console_new was given, and `game` the ROM's name.
 * ERROR_CONFLICT if the recording is spoiled. */
bool recorder_write(const Recorder *recorder, const char *format, const ConsoleOptions *start, const Rom *rom,
                    const char *game, Bytes *out, Error *error);
