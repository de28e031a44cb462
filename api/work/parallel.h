/* A for loop over every processor, for batches that last from a tenth of a millisecond up.
 *
 * The calling thread works too and never waits for a helper to wake, so a loop is no slower than a plain one. While
 * the helpers are busy with one loop, another runs on its caller's thread alone.
 */
#pragma once

#include <stddef.h>

#include "core/base/error.h"

typedef struct Parallel Parallel;

/* `threads` counts the caller. */
Parallel *parallel_new(unsigned threads, Error *error);
void parallel_free(Parallel *parallel);

/* Calls `body` once for each index below `count`, in no fixed order, and returns when all are done. */
void parallel_for(Parallel *parallel, size_t count, void (*body)(void *context, size_t index), void *context);
