/* Memory that is taken from a budget in advance, so that one thing's requests find it when the budget is full. It lasts
 * until its last holder lets go: the thing itself, or an answer that is still being sent. */
#pragma once

#include "api/work/budget.h"

typedef struct {
    Budget memory;     /* what goes beyond its limit comes from the parent */
    size_t state_size; /* the most that the thing's saved state takes */
    atomic_uint holders;
} Reserve;

Reserve *reserve_new(Budget *parent, size_t size, Error *error);

/* Both take NULL. */
Reserve *reserve_hold(Reserve *reserve);
void reserve_release(Reserve *reserve);
