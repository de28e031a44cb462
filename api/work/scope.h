/* Things to let go of together, last first. Every call has one, so a handler may return from anywhere. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

/* Starts as {0}. */
typedef struct {
    Bytes entries;
    size_t borrowed; /* memory that stays charged for as long as the scope is open: see budget_borrow */
} Scope;

/* Has `release(thing)` called when the scope closes, and returns `thing`. NULL passes through, so this can wrap a
 * `_new` function. If there is no memory to note it down, the thing is released at once and the result is NULL. */
void *scope_own(Scope *scope, void *thing, void (*release)(void *), Error *error);

/* Zeroed memory, and an empty Bytes, that last until the scope closes. */
void *scope_alloc(Scope *scope, size_t size, Error *error);
Bytes *scope_bytes(Scope *scope, Error *error);

/* A copy that lasts as long, with a zero byte after it. */
void *scope_copy(Scope *scope, const void *data, size_t size, Error *error);

/* Leaves the scope empty and ready for use. */
void scope_close(Scope *scope);
