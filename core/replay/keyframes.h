/* Savestates taken at regular intervals during a run, so that any frame can be reached with a short replay. When there
 * would be more than MAX_KEYFRAMES, every other one is dropped and the interval doubles. */
#pragma once

#include "core/machine/console/console.h"

enum { MAX_KEYFRAMES = 128, KEYFRAME_SPACING = 1200 };

/* Starts as {0}. states[n] is the state after n * keyframes_spacing() frames, without its picture. */
typedef struct {
    Bytes states[MAX_KEYFRAMES];
    size_t count;
    unsigned doublings;
} Keyframes;

static inline uint64_t keyframes_spacing(const Keyframes *keyframes) {
    return (uint64_t)KEYFRAME_SPACING << keyframes->doublings;
}

/* The frame at which keyframes_add is next due. */
static inline uint64_t keyframes_due(const Keyframes *keyframes) {
    return keyframes->count * keyframes_spacing(keyframes);
}

bool keyframes_add(Keyframes *keyframes, const Console *console, Error *error);

/* Drops all but the first `count`. */
void keyframes_keep(Keyframes *keyframes, size_t count);
