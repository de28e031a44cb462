/* A movie's inputs, one for each frame, with run-length encoding. A run of equal inputs usually takes only two or three
 * bytes. */
#pragma once

#include "core/machine/console/console.h"

/* 77 hours at 60 frames a second. */
enum { MOVIE_MAX_FRAMES = 1 << 24 };

/* The most bytes that one run takes. */
enum { INPUT_RUN_MAX = 13 };

/* Starts as {0}. If memory runs out `runs.failed` is set, as for any Bytes. */
typedef struct {
    Bytes runs;    /* the finished runs: each is an Input and a length, as base-128 varints */
    Input last;    /* the run that is still growing */
    uint32_t held; /* its length */
    uint32_t frames;
} InputLog;

/* Returns false and adds nothing if the log already holds MOVIE_MAX_FRAMES. */
bool input_log_append(InputLog *log, Input input);

/* The same for a run of at least one frame. */
bool input_log_repeat(InputLog *log, Input input, uint64_t frames);

/* Replaces the contents of `to`. */
void input_log_copy(InputLog *to, const InputLog *from);
void input_log_free(InputLog *log);

/* Every button that is pressed on any frame. Accessories are left out. */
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
