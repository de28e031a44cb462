/* One Input for each frame, kept as runs. A run takes two or three bytes, however long the buttons are held. */
#pragma once

#include "core/machine/console/console.h"

/* 77 hours at 60 frames a second. */
enum { MOVIE_MAX_FRAMES = 1 << 24 };

/* The most bytes that one run takes. */
enum { INPUT_RUN_MAX = 10 };

/* Starts as {0}. If memory runs out `runs.failed` is set, as for any Bytes. */
typedef struct {
    Bytes runs;    /* the runs that have ended: an Input and a length, each in base 128 */
    Input last;    /* the run that is still growing */
    uint32_t held; /* its length */
    uint32_t frames;
} InputLog;

/* False, with nothing added, once the log holds MOVIE_MAX_FRAMES. */
bool input_log_append(InputLog *log, Input input);

/* Replaces the contents of `to`. */
void input_log_copy(InputLog *to, const InputLog *from);
void input_log_free(InputLog *log);

/* Every bit that is set on any frame. */
Input input_log_used(const InputLog *log);

/* The SHA-1 of each frame's Input as eight little-endian bytes. */
void input_log_sha1(const InputLog *log, uint8_t digest[20]);

/* Reads a log from front to back. The log must not change meanwhile. */
typedef struct {
    const InputLog *log;
    size_t offset;
    Input input;
    uint64_t left;
} InputCursor;

InputCursor input_cursor(const InputLog *log);

/* The next frame's input. Nothing is pressed after the last. */
Input input_next(InputCursor *cursor);
