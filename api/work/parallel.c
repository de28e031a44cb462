#include "api/work/parallel.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "api/service/limits.h"
#include "api/work/clock.h"

/* Sleeping and being woken costs about this much, so a thread that expects less of a wait keeps watching. */
#define SPIN MICROSECONDS(60)

/* While several loops run, a helper chooses among them again after this long. */
#define TURN MICROSECONDS(500)

enum { CACHE_LINE_PAIR = 128 };

/* The run of indexes that a lane begins with, so that their data tends to stay in one processor's cache. */
typedef struct {
    _Alignas(CACHE_LINE_PAIR) atomic_size_t next;
    size_t end;
    bool taken;
} Lane;

typedef struct Loop {
    LoopBody *body;
    void *context;
    Lane *lanes;
    unsigned lane_count;
    atomic_bool over; /* no index is left to begin */
    atomic_uint helpers;
    uint64_t last_joined;
    struct Loop *next;
} Loop;

typedef struct {
    Parallel *parallel;
    pthread_t thread;
} Helper;

struct Parallel {
    pthread_mutex_t mutex;
    pthread_cond_t wanted, finished;
    Loop *_Atomic loops;
    atomic_uint generation; /* moves on whenever an idle helper may find work, and at the end */
    atomic_uint callers, helping;
    uint64_t joins;
    bool closing;
    unsigned threads, helper_count;
    Helper helpers[];
};

static _Thread_local unsigned entered;

unsigned parallel_busy(const Parallel *parallel) {
    return parallel->callers + parallel->helping;
}

/* `joined` is when a helper came, and 0 for the caller, which stays to the end. */
static void work(const Parallel *parallel, Loop *loop, unsigned lane, uint64_t joined) {
    for (unsigned i = 0; i < loop->lane_count; i++) {
        Lane *source = &loop->lanes[(lane + i) % loop->lane_count];
        for (size_t index; !loop->over && (index = source->next++) < source->end;) {
            if (!loop->body(loop->context, lane, index)) loop->over = true;
            if (joined && parallel->callers > 1 &&
                (parallel_busy(parallel) > parallel->threads || clock_now() - joined > TURN))
                return;
        }
    }
    loop->over = true;
}

/* The loop with the fewest helpers, and of those the one that has waited longest for another. */
static Loop *neediest(const Parallel *parallel) {
    if (parallel_busy(parallel) >= parallel->threads) return NULL;
    Loop *best = NULL;
    for (Loop *loop = parallel->loops; loop; loop = loop->next) {
        if (loop->over || loop->helpers + 1 == loop->lane_count) continue;
        if (!best || loop->helpers < best->helpers ||
            (loop->helpers == best->helpers && loop->last_joined < best->last_joined))
            best = loop;
    }
    return best;
}

/* This and the next are called with the lock, and let go of it meanwhile. */
static void join(Parallel *parallel, Loop *loop, unsigned usual_lane) {
    unsigned lane = usual_lane % loop->lane_count;
    while (loop->lanes[lane].taken) lane = (lane + 1) % loop->lane_count;
    loop->lanes[lane].taken = true;
    loop->last_joined = ++parallel->joins;
    loop->helpers++;
    parallel->helping++;
    pthread_mutex_unlock(&parallel->mutex);
    work(parallel, loop, lane, clock_now());
    pthread_mutex_lock(&parallel->mutex);
    loop->lanes[lane].taken = false;
    parallel->helping--;
    if (!--loop->helpers) pthread_cond_broadcast(&parallel->finished);
}

static void idle(Parallel *parallel) {
    unsigned seen = parallel->generation;
    pthread_mutex_unlock(&parallel->mutex);
    for (uint64_t end = clock_now() + SPIN; parallel->generation == seen && clock_now() < end;) continue;
    pthread_mutex_lock(&parallel->mutex);
    while (parallel->generation == seen) pthread_cond_wait(&parallel->wanted, &parallel->mutex);
}

static void *help(void *context) {
    const Helper *helper = context;
    Parallel *parallel = helper->parallel;
    pthread_mutex_lock(&parallel->mutex);
    while (!parallel->closing) {
        Loop *loop = neediest(parallel);
        if (loop)
            join(parallel, loop, helper - parallel->helpers + 1);
        else
            idle(parallel);
    }
    pthread_mutex_unlock(&parallel->mutex);
    return NULL;
}

static void unlock_and_wake(Parallel *parallel) {
    bool wanted = parallel->closing || neediest(parallel);
    if (wanted) parallel->generation++;
    pthread_mutex_unlock(&parallel->mutex);
    if (wanted) pthread_cond_broadcast(&parallel->wanted);
}

void parallel_enter(Parallel *parallel) {
    if (!entered++) parallel->callers++;
}

void parallel_leave(Parallel *parallel) {
    if (--entered) return;
    parallel->callers--;
    if (!parallel->loops) return;
    pthread_mutex_lock(&parallel->mutex);
    unlock_and_wake(parallel);
}

static void add_loop(Parallel *parallel, Loop *loop) {
    pthread_mutex_lock(&parallel->mutex);
    loop->next = parallel->loops;
    parallel->loops = loop;
    unlock_and_wake(parallel);
}

static void remove_loop(Parallel *parallel, Loop *loop) {
    for (uint64_t end = clock_now() + SPIN; loop->helpers && clock_now() < end;) continue;
    pthread_mutex_lock(&parallel->mutex);
    while (loop->helpers) pthread_cond_wait(&parallel->finished, &parallel->mutex);
    if (parallel->loops == loop) parallel->loops = loop->next;
    for (Loop *other = parallel->loops; other; other = other->next)
        if (other->next == loop) other->next = loop->next;
    pthread_mutex_unlock(&parallel->mutex);
}

void parallel_for_lanes(Parallel *parallel, size_t count, unsigned lanes, LoopBody *body, void *context) {
    Lane runs[lanes];
    for (size_t i = 0; i < lanes; i++)
        runs[i] = (Lane){.next = i * count / lanes, .end = (i + 1) * count / lanes, .taken = i == 0};
    Loop loop = {.body = body, .context = context, .lanes = runs, .lane_count = lanes};
    parallel_enter(parallel);
    if (lanes > 1) add_loop(parallel, &loop);
    work(parallel, &loop, 0, 0);
    if (lanes > 1) remove_loop(parallel, &loop);
    parallel_leave(parallel);
}

typedef struct {
    void (*body)(void *context, size_t index);
    void *context;
} PlainBody;

static bool run_plain(void *context, unsigned lane, size_t index) {
    (void)lane;
    const PlainBody *plain = context;
    plain->body(plain->context, index);
    return true;
}

void parallel_for(Parallel *parallel, size_t count, void (*body)(void *context, size_t index), void *context) {
    parallel_for_lanes(parallel, count, parallel->threads, run_plain, &(PlainBody){body, context});
}

Parallel *parallel_new(unsigned threads, Error *error) {
    Parallel *parallel = calloc(1, sizeof *parallel + threads * sizeof(Helper));
    if (!parallel) return error_no_memory(error), NULL;
    parallel->threads = threads;
    pthread_mutex_init(&parallel->mutex, NULL);
    pthread_cond_init(&parallel->wanted, NULL);
    pthread_cond_init(&parallel->finished, NULL);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE);
    for (; parallel->helper_count + 1 < threads; parallel->helper_count++) {
        Helper *helper = &parallel->helpers[parallel->helper_count];
        helper->parallel = parallel;
        if (pthread_create(&helper->thread, &attributes, help, helper) != 0) break;
    }
    pthread_attr_destroy(&attributes);
    if (parallel->helper_count + 1 >= threads) return parallel;
    parallel_free(parallel);
    error_format(error, ERROR_UNAVAILABLE, "no_threads", "The system refuses to start %u threads.", threads);
    return NULL;
}

void parallel_free(Parallel *parallel) {
    if (!parallel) return;
    pthread_mutex_lock(&parallel->mutex);
    parallel->closing = true;
    unlock_and_wake(parallel);
    for (unsigned i = 0; i < parallel->helper_count; i++) pthread_join(parallel->helpers[i].thread, NULL);
    pthread_cond_destroy(&parallel->wanted);
    pthread_cond_destroy(&parallel->finished);
    pthread_mutex_destroy(&parallel->mutex);
    free(parallel);
}
