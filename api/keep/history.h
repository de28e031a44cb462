/* What lets a client go on with an instance or an environment after a lost answer or a restart. docs/restarts.md has
 * the protocol.
 *
 * A call with an Idempotency-Key runs once: the latest such answer is remembered, and sent again for the same key.
 * Each call that may change the thing gives it a new revision. A client that names a revision which a crash has undone
 * is refused.
 */
#pragma once

#include "api/http/call.h"

/* Starts as {0}. Only whoever has the thing's turn may use it, but anyone may read `revision`. */
typedef struct {
    _Atomic int64_t revision;
    struct Past *past; /* NULL until there is something to remember */
} History;

/* Call once the turn is taken. False if the handler must not go on, which is also so for a repeated call. */
bool history_begin(History *history, Call *call, Error *error);

/* For the router, after the handler and before the scope closes. Remembers the answer, or gives a repeated call the
 * remembered one. Returns whether the call has succeeded. */
bool history_end(Call *call, bool ok);

/* As values of core/formats/state/kept.h. */
void history_keep(const History *history, Bytes *values);

/* `start` is above every revision that an earlier process gave out. */
bool history_revive(History *history, Span values, int64_t start, Budget *memory, Error *error);

void history_free(History *history);
