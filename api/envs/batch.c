/* Shares an environment's consoles among the threads. */
#include <string.h>

#include "api/envs/environment.h"
#include "api/work/clock.h"

/* A batch that takes less is finished even if its client has left, so that an interrupted learner finds all of its
 * consoles at the same step. */
#define GRACE MILLISECONDS(250)

/* A run of consoles that one thread begins with, so that they tend to stay in its processor's cache. */
typedef struct {
    atomic_size_t next;
    size_t end;
    char apart[128 - 2 * sizeof(size_t)];
} Share;

typedef struct {
    Environment *environment;
    Task *task;
    const void *context;
    Share *shares;
    _Atomic uint64_t frames;
    atomic_bool stopped;

    /* For the call's own thread. */
    Call *call;
    pthread_t caller;
    uint64_t started;
    bool unwanted;
    Error *error;
} Batch;

static void pace(Batch *batch) {
    if (!batch->unwanted) batch->unwanted = !call_pace(batch->call, batch->error);
    if (batch->unwanted && clock_now() - batch->started > GRACE) batch->stopped = true;
}

static void run_lane(void *context, size_t lane) {
    Batch *batch = context;
    const Environment *environment = batch->environment;
    bool paces = pthread_equal(pthread_self(), batch->caller) && env_settings(environment->env)->count > 1;
    uint64_t frames = 0;
    for (unsigned i = 0; i < environment->lanes; i++) {
        Share *share = &batch->shares[(lane + i) % environment->lanes];
        for (size_t index; !batch->stopped && (index = share->next++) < share->end;) {
            frames += batch->task(environment->env, environment->workspaces[lane], index, batch->context);
            if (workspace_fault(environment->workspaces[lane])) batch->stopped = true;
            if (paces) pace(batch);
        }
    }
    batch->frames += frames;
}

static void interrupt(Environment *environment) {
    size_t count = env_settings(environment->env)->count;
    memset(environment->interrupted, true, count);
    environment->interrupted_count = count;
}

bool environment_check_scripts(Environment *environment, Error *error) {
    bool ok = true;
    for (unsigned lane = 0; lane < environment->lanes; lane++) {
        const Error *fault = workspace_fault(environment->workspaces[lane]);
        if (!fault) continue;
        if (ok) *error = *fault;
        ok = false;
        workspace_clear_fault(environment->workspaces[lane]);
    }
    if (!ok) interrupt(environment);
    return ok;
}

bool environment_run(Call *call, Environment *environment, Task *task, const void *context, bool moves,
                     uint64_t *frames, Error *error) {
    size_t count = env_settings(environment->env)->count, lanes = environment->lanes;
    Batch batch = {
        .environment = environment,
        .task = task,
        .context = context,
        .shares = scope_alloc(&call->scope, lanes * sizeof(Share), error),
        .call = call,
        .caller = pthread_self(),
        .started = clock_now(),
        .error = error,
    };
    if (!batch.shares) return false;
    for (size_t i = 0; i < lanes; i++) {
        batch.shares[i].next = i * count / lanes;
        batch.shares[i].end = (i + 1) * count / lanes;
    }
    parallel_for(call->service->parallel, lanes, run_lane, &batch);
    *frames = batch.frames;
    if (batch.stopped && moves) interrupt(environment);
    return environment_check_scripts(environment, error) && !batch.stopped;
}

void environment_settle(Environment *environment, size_t index) {
    if (environment->interrupted[index]) environment->interrupted_count--;
    environment->interrupted[index] = false;
}
