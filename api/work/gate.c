#include "api/work/gate.h"

#include "api/work/clock.h"

#define PATIENCE MILLISECONDS(50)

struct GateWaiter {
    pthread_cond_t wake;
    bool admitted;
    GateWaiter *previous, *next;
};

void gate_init(Gate *gate, unsigned places) {
    *gate = (Gate){.free_places = places};
    pthread_mutex_init(&gate->mutex, NULL);
}

void gate_destroy(Gate *gate) {
    pthread_mutex_destroy(&gate->mutex);
}

static void unqueue(Gate *gate, GateWaiter *waiter) {
    *(waiter->previous ? &waiter->previous->next : &gate->first) = waiter->next;
    *(waiter->next ? &waiter->next->previous : &gate->last) = waiter->previous;
}

static bool take_free_place(Gate *gate) {
    if (!gate->free_places) return false;
    gate->free_places--;
    return true;
}

bool gate_try(Gate *gate) {
    pthread_mutex_lock(&gate->mutex);
    bool entered = take_free_place(gate);
    pthread_mutex_unlock(&gate->mutex);
    return entered;
}

bool gate_enter(Gate *gate, bool (*give_up)(const void *context), const void *context) {
    pthread_mutex_lock(&gate->mutex);
    GateWaiter waiter = {.admitted = take_free_place(gate), .previous = gate->last};
    if (!waiter.admitted) {
        clock_cond_init(&waiter.wake);
        *(gate->last ? &gate->last->next : &gate->first) = &waiter;
        gate->last = &waiter;
        do clock_wait(&waiter.wake, &gate->mutex, PATIENCE);
        while (!waiter.admitted && !(give_up && give_up(context)));
        if (!waiter.admitted) unqueue(gate, &waiter);
        pthread_cond_destroy(&waiter.wake);
    }
    pthread_mutex_unlock(&gate->mutex);
    return waiter.admitted; // NOLINT(clang-analyzer-core.StackAddressEscape): whoever admits a waiter unqueues it
}

/* The place goes straight to the first waiter, so that no newcomer can slip in ahead of it. */
void gate_leave(Gate *gate) {
    pthread_mutex_lock(&gate->mutex);
    GateWaiter *waiter = gate->first;
    if (waiter) {
        unqueue(gate, waiter);
        waiter->admitted = true;
        pthread_cond_signal(&waiter->wake);
    } else {
        gate->free_places++;
    }
    pthread_mutex_unlock(&gate->mutex);
}

unsigned gate_free_places(Gate *gate) {
    pthread_mutex_lock(&gate->mutex);
    unsigned places = gate->free_places;
    pthread_mutex_unlock(&gate->mutex);
    return places;
}
