/* Time that never steps back, and waiting by it. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define MICROSECONDS(n) ((uint64_t)(n)*1000)
#define MILLISECONDS(n) ((uint64_t)(n)*1000000)
#define SECONDS(n) ((uint64_t)(n)*1000000000)

/* In nanoseconds. */
static inline uint64_t clock_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return SECONDS(now.tv_sec) + now.tv_nsec;
}

/* The processor time that this thread has had, in nanoseconds. */
static inline uint64_t clock_thread(void) {
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return SECONDS(used.tv_sec) + used.tv_nsec;
}

/* A condition variable for clock_wait. */
static inline void clock_cond_init(pthread_cond_t *cond) {
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(cond, &attributes);
    pthread_condattr_destroy(&attributes);
}

/* pthread_cond_wait for so many nanoseconds at most. False if they ran out. */
static inline bool clock_wait(pthread_cond_t *cond, pthread_mutex_t *mutex, uint64_t duration) {
    uint64_t end = clock_now() + duration;
    struct timespec until = {.tv_sec = end / SECONDS(1), .tv_nsec = end % SECONDS(1)};
    return pthread_cond_timedwait(cond, mutex, &until) == 0;
}
