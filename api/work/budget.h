/* A limited amount that any thread may draw on. The service has one each for memory, consoles and connections. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>

#include "api/work/scope.h"

typedef struct Budget {
    atomic_size_t used;
    atomic_size_t peak; /* roughly the most that was used since its reader last set it */
    size_t limit;
    const char *unit, *flag; /* for the message: "bytes of memory", "--max-memory" */
    const char *code;
    ErrorKind kind;        /* of a refusal that may pass; more than the whole limit is ERROR_TOO_LARGE for memory */
    struct Budget *parent; /* in a Reserve: where what exceeds `limit` comes from, and whose refusals it gives */
} Budget;

bool budget_take(Budget *budget, size_t amount, Error *error);
void budget_return(Budget *budget, size_t amount);

/* ERROR_TOO_LARGE if the amount is over the whole limit, so that waiting would not help. */
bool budget_could_hold(const Budget *budget, size_t amount, Error *error);

/* Fails as budget_take would, and takes nothing: for what will grow by at most that much, and be forced then. */
bool budget_has_room(Budget *budget, size_t amount, Error *error);

/* Takes it even past the limit, for what exists already and is too late to refuse. */
void budget_force(Budget *budget, size_t amount);

/* For what holds `*charged` and has grown or shrunk to `size`: forces or returns the difference. */
void budget_recharge(Budget *budget, size_t *charged, size_t size);

/* So little memory is lent without counting it, so that a full server still takes steps and deletes. */
enum { SMALL_ALLOCATION = 4096 };

/* Takes the amount until the scope closes. ERROR_TOO_LARGE if the scope's loans could never fit together. */
bool budget_borrow(Budget *budget, size_t amount, Scope *scope, Error *error);
