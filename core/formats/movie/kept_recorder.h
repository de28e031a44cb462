/* A recording in progress, and a console's start options, as values of core/formats/state/kept.h. */
#pragma once

#include "core/formats/movie/recorder.h"
#include "core/formats/state/kept.h"

void kept_put_options(Bytes *out, const ConsoleOptions *options);

/* Leaves `audio`, `reference` and `vector` as they are. */
bool kept_options(Span values, ConsoleOptions *options, Error *error);

void kept_put_recorder(Bytes *out, const char *name, const Recorder *recorder);

/* Replaces the recorder's contents. */
bool kept_recorder(Span values, const char *name, Recorder *recorder, Error *error);
