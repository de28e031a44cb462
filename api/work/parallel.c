#include "api/work/parallel.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "api/service/limits.h"
#include "api/work/clock.h"

/* Sleeping and being woken costs about this much, so a thread that expects less of a wait keeps watching. */
#define SPIN MICROSECONDS(60)

typedef struct {
    void (*body)(void *context, size_t index);
    void *context;
    size_t count;
    atomic_size_t next;
} Loop;

struct Parallel {
    atomic_flag taken;
    pthread_mutex_t mutex;
    pthread_cond_t begun, finished;
    Loop *loop;
    atomic_uint generation; /* moves on with each loop, and at the end */
    atomic_uint working;    /* helpers inside `loop` */
    bool closing;
    unsigned helper_count;
    pthread_t helpers[];
};

static void work(Loop *loop) {
    for (size_t index; (index = loop->next++) < loop->count;) loop->body(loop->context, index);
}

static void *help(void *context) {
    Parallel *parallel = context;
    for (unsigned seen = 0;;) {
        for (uint64_t end = clock_now() + SPIN; parallel->generation == seen && clock_now() < end;) continue;
        pthread_mutex_lock(&parallel->mutex);
        while (parallel->generation == seen) pthread_cond_wait(&parallel->begun, &parallel->mutex);
        seen = parallel->generation;
        bool closing = parallel->closing;
        Loop *loop = parallel->loop;
        if (loop) parallel->working++;
        pthread_mutex_unlock(&parallel->mutex);
        if (closing) return NULL;
        if (!loop) continue;

        work(loop);
        pthread_mutex_lock(&parallel->mutex);
        if (!--parallel->working) pthread_cond_signal(&parallel->finished);
        pthread_mutex_unlock(&parallel->mutex);
    }
}

static void announce(Parallel *parallel, Loop *loop) {
    pthread_mutex_lock(&parallel->mutex);
    parallel->loop = loop;
    parallel->closing = !loop;
    parallel->generation++;
    pthread_mutex_unlock(&parallel->mutex);
    pthread_cond_broadcast(&parallel->begun);
}

static void wait_for_helpers(Parallel *parallel) {
    for (uint64_t end = clock_now() + SPIN; parallel->working && clock_now() < end;) continue;
    pthread_mutex_lock(&parallel->mutex);
    parallel->loop = NULL;
    while (parallel->working) pthread_cond_wait(&parallel->finished, &parallel->mutex);
    pthread_mutex_unlock(&parallel->mutex);
}

void parallel_for(Parallel *parallel, size_t count, void (*body)(void *context, size_t index), void *context) {
    Loop loop = {.body = body, .context = context, .count = count};
    bool helped = count > 1 && parallel->helper_count && !atomic_flag_test_and_set(&parallel->taken);
    if (helped) announce(parallel, &loop);
    work(&loop);
    if (!helped) return;
    wait_for_helpers(parallel);
    atomic_flag_clear(&parallel->taken);
}

Parallel *parallel_new(unsigned threads, Error *error) {
    Parallel *parallel = calloc(1, sizeof *parallel + threads * sizeof(pthread_t));
    if (!parallel) return error_no_memory(error), NULL;
    atomic_flag_clear(&parallel->taken);
    pthread_mutex_init(&parallel->mutex, NULL);
    pthread_cond_init(&parallel->begun, NULL);
    pthread_cond_init(&parallel->finished, NULL);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE);
    while (parallel->helper_count + 1 < threads &&
           pthread_create(&parallel->helpers[parallel->helper_count], &attributes, help, parallel) == 0)
        parallel->helper_count++;
    pthread_attr_destroy(&attributes);
    if (parallel->helper_count + 1 >= threads) return parallel;
    parallel_free(parallel);
    error_format(error, ERROR_UNAVAILABLE, "no_threads", "The system refuses to start %u threads.", threads);
    return NULL;
}

void parallel_free(Parallel *parallel) {
    if (!parallel) return;
    announce(parallel, NULL);
    for (unsigned i = 0; i < parallel->helper_count; i++) pthread_join(parallel->helpers[i], NULL);
    pthread_cond_destroy(&parallel->begun);
    pthread_cond_destroy(&parallel->finished);
    pthread_mutex_destroy(&parallel->mutex);
    free(parallel);
}
