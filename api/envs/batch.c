/* Shares an environment's consoles among the threads. */
#include <string.h>

#include "api/envs/environment.h"
#include "api/work/clock.h"

/* A batch that takes less is finished even if its client has left, so that an interrupted learner finds all of its
 * consoles at the same step. */
#define GRACE MILLISECONDS(250)

typedef struct {
    Environment *environment;
    Task *task;
    const void *context;
    _Atomic uint64_t frames;
    atomic_bool stopped;

    /* For the call's own thread. */
    Call *call;
    uint64_t started;
    bool unwanted;
    Error *error;
} Batch;

static void pace(Batch *batch) {
    if (!batch->unwanted) batch->unwanted = !call_pace(batch->call, batch->error);
    if (batch->unwanted && clock_now() - batch->started > GRACE) batch->stopped = true;
}

static bool run_console(void *context, unsigned lane, size_t index) {
    Batch *batch = context;
    const Environment *environment = batch->environment;
    batch->frames += batch->task(environment->env, environment->workspaces[lane], index, batch->context);
    if (workspace_fault(environment->workspaces[lane])) batch->stopped = true;
    if (lane == 0 && env_settings(environment->env)->count > 1) pace(batch);
    return !batch->stopped;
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
    Batch batch = {
        .environment = environment,
        .task = task,
        .context = context,
        .call = call,
        .started = clock_now(),
        .error = error,
    };
    parallel_for_lanes(call->service->parallel, env_settings(environment->env)->count, environment->lanes, run_console,
                       &batch);
    *frames = batch.frames;
    if (batch.stopped && moves) interrupt(environment);
    return environment_check_scripts(environment, error) && !batch.stopped;
}

void environment_settle(Environment *environment, size_t index) {
    if (environment->interrupted[index]) environment->interrupted_count--;
    environment->interrupted[index] = false;
}
