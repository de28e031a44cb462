/* Rerecording: a savestate carries the inputs that led to it, so that a recording can go on from there. */
#pragma once

#include "core/formats/movie/recorder.h"

/* Adds the recording to a state file that state_save has just written. One that is spoiled adds nothing. */
bool rerecord_attach(const Recorder *recorder, Bytes *state, Error *error);

/* Reads the recording in a state file into a Recorder of {0}, which is spoiled if the file has none. The caller frees
 * it, and gives it to rerecord_resume once the state has been loaded. */
bool rerecord_read(Span state, Recorder *carried, Error *error);

/* Moves `carried` into `recorder`, and counts one more rerecord. */
void rerecord_resume(Recorder *recorder, Recorder *carried, const Console *console);

/* The inputs alone, in the form that a state file carries them. */
void rerecord_write_runs(const InputLog *log, Bytes *runs);
bool rerecord_read_runs(Span runs, InputLog *log);
