/* Lets a fixed number of threads through at a time, strictly in the order that they came. A resource's lock is a
 * gate for one; the processors that long calls share are a gate for --threads. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

typedef struct GateWaiter GateWaiter;

typedef struct {
    pthread_mutex_t mutex;
    unsigned free_places;
    GateWaiter *first, *last;
} Gate;

void gate_init(Gate *gate, unsigned places);
void gate_destroy(Gate *gate);

/* Enters if that needs no waiting. */
bool gate_try(Gate *gate);

/* Waits for a place. `give_up` may be NULL; it is asked now and then, and ends the wait with false. */
bool gate_enter(Gate *gate, bool (*give_up)(const void *context), const void *context);

void gate_leave(Gate *gate);

unsigned gate_free_places(Gate *gate);
