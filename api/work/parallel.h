/* A for loop over every processor, for batches that last from a tenth of a millisecond up.
 *
 * The calling thread works too and never waits for a helper to wake, so a loop is no slower than a plain one. Helpers
 * fill the processors that no caller is using. Loops that run at the same time get equal numbers of them, and take
 * turns with any that are left over.
 */
#pragma once

#include <stddef.h>

#include "core/base/error.h"

typedef struct Parallel Parallel;

/* `threads` counts the caller. */
Parallel *parallel_new(unsigned threads, Error *error);
void parallel_free(Parallel *parallel);

/* No two threads have the same lane at once, and lane 0 is the caller's. False ends the loop early. */
typedef bool LoopBody(void *context, unsigned lane, size_t index);

/* Calls `body` once for each index below `count`, in no fixed order and on up to `lanes` threads. */
void parallel_for_lanes(Parallel *parallel, size_t count, unsigned lanes, LoopBody *body, void *context);

/* The same, for a body that needs no lane and never fails. */
void parallel_for(Parallel *parallel, size_t count, void (*body)(void *context, size_t index), void *context);

/* Call these around other long work, so that the helpers leave this thread a processor. They may nest. */
void parallel_enter(Parallel *parallel);
void parallel_leave(Parallel *parallel);

/* The threads that are in a loop or in other long work. */
unsigned parallel_busy(const Parallel *parallel);
