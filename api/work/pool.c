#include "api/work/pool.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "api/service/limits.h"
#include "api/work/clock.h"

#define IDLE_LIFE SECONDS(10)

struct Pool {
    pthread_mutex_t mutex;
    pthread_cond_t work, ended;
    Job *first, *last;
    unsigned threads, max_threads, load;
    int priority;
    bool closing;
};

Pool *pool_new(unsigned max_threads, int niceness, Error *error) {
    Pool *pool = calloc(1, sizeof *pool);
    if (!pool) return error_no_memory(error), NULL;
    pthread_mutex_init(&pool->mutex, NULL);
    clock_cond_init(&pool->work);
    clock_cond_init(&pool->ended);
    pool->max_threads = max_threads;
    pool->priority = getpriority(PRIO_PROCESS, 0) + niceness;
    return pool;
}

void pool_free(Pool *pool) {
    if (!pool) return;
    pthread_mutex_lock(&pool->mutex);
    pool->closing = true;
    pthread_cond_broadcast(&pool->work);
    while (pool->threads) pthread_cond_wait(&pool->ended, &pool->mutex);
    pthread_mutex_unlock(&pool->mutex);
    pthread_cond_destroy(&pool->work);
    pthread_cond_destroy(&pool->ended);
    pthread_mutex_destroy(&pool->mutex);
    free(pool);
}

/* NULL when the thread should end. */
static Job *next_job(Pool *pool) {
    while (!pool->first && !pool->closing && clock_wait(&pool->work, &pool->mutex, IDLE_LIFE)) continue;
    Job *job = pool->first;
    if (job && !(pool->first = job->next)) pool->last = NULL;
    return job;
}

static void *serve_jobs(void *context) {
    Pool *pool = context;
    setpriority(PRIO_PROCESS, gettid(), pool->priority); /* Linux keeps a priority for each thread */
    pthread_mutex_lock(&pool->mutex);
    for (Job *job; (job = next_job(pool));) {
        pthread_mutex_unlock(&pool->mutex);
        job->run(job->context);
        pthread_mutex_lock(&pool->mutex);
        pool->load--;
    }
    if (!--pool->threads) pthread_cond_signal(&pool->ended);
    pthread_mutex_unlock(&pool->mutex);
    return NULL;
}

static bool start_thread(Pool *pool) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_t thread;
    bool started = pthread_create(&thread, &attributes, serve_jobs, pool) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

bool pool_submit(Pool *pool, Job *job, Error *error) {
    pthread_mutex_lock(&pool->mutex);
    if (pool->load >= pool->threads && pool->threads < pool->max_threads) pool->threads += start_thread(pool);
    bool accepted = pool->threads > 0;
    if (accepted) {
        job->next = NULL;
        *(pool->last ? &pool->last->next : &pool->first) = job;
        pool->last = job;
        pool->load++;
    }
    pthread_mutex_unlock(&pool->mutex);
    if (!accepted) return FAIL(error, ERROR_UNAVAILABLE, "no_threads", "The system refuses to start a thread.");
    pthread_cond_signal(&pool->work);
    return true;
}
