/* Threads that run jobs in the order given. They start as they are needed and end when they have long been idle.
 *
 * The service's pool, `background`, runs work that no client is waiting for, at a low priority. Its jobs watch
 * `service->stopping`, and return soon once it is set.
 */
#pragma once

#include "core/base/error.h"

typedef struct Pool Pool;

/* Belongs to whoever submits it. It must last until `run` is called, and `run` may free it or submit it again. */
typedef struct Job {
    void (*run)(void *context);
    void *context;
    struct Job *next;
} Job;

/* `niceness` is how far below the calling thread's priority the jobs run. */
Pool *pool_new(unsigned max_threads, int niceness, Error *error);

/* Waits for every job, the queued ones too. */
void pool_free(Pool *pool);

/* Fails only if the pool has no thread and the system refuses one. */
bool pool_submit(Pool *pool, Job *job, Error *error);
