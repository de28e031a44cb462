#include <sched.h>

#include "api/service/events.h"
#include "api/status/metrics.h"
#include "api/verifications/record.h"
#include "api/verifications/task.h"
#include "api/work/clock.h"

#define RETRY_AFTER MILLISECONDS(200)

/* A fraction of a millisecond, after which a thread with a client waiting gets the processor. */
enum { SLICE_FRAMES = 16 };

/* After pausing for a shorter task, a task plays as many frames before it pauses for another of that length. So it
 * always gets on, however many short ones come. */
typedef struct {
    uint64_t length, until_frame;
} LastPause;

static bool settle(Queue *queue, Task *task);

static bool wanted(const Queue *queue, const Task *task) {
    return !task->cancelled && !queue->service->stopping;
}

/* A lack of memory or of disk space passes, and is no reason to fail a verification that was acknowledged. */
static bool passes(const Error *error) {
    return error->kind == ERROR_UNAVAILABLE || error->kind == ERROR_DISK_FULL;
}

static const char *cause_of_wait(const Error *error) {
    if (error->kind == ERROR_DISK_FULL) return "It is waiting for room in the store.";
    if (strstr(error->code, "memory")) return "It is waiting for memory (--max-memory).";
    return "It is waiting for the store.";
}

static void set_waiting(const Queue *queue, Task *task, const char *cause) {
    if (atomic_exchange(&task->waiting, cause) != cause || !cause)
        events_publish(queue->service->events, "verifications", task->id, EVENT_CHANGED);
}

static void rest(void) {
    nanosleep(&(struct timespec){.tv_nsec = RETRY_AFTER}, NULL);
}

/* Each level of this recursion is at most half as long as the one above. */
static void pause_for_shorter(Queue *queue, Task *task, uint64_t frame, LastPause *last) {
    uint64_t length = task->frames > frame ? task->frames - frame : 0;
    if (frame < last->until_frame && last->length < length) length = last->length;
    Task *shorter = length > 1 && queue->shortest <= length / 2 ? queue_take_short(queue, length / 2) : NULL;
    if (!shorter) return;
    *last = (LastPause){shorter->frames, frame + shorter->frames};
    queue_give_back(queue, shorter, false, settle(queue, shorter));
}

/* True also when it gave up because it was no longer wanted. */
static bool play(Queue *queue, Task *task, Scope *scope, Error *error) {
    Service *service = queue->service;
    const Cartridge *cartridge;
    const Trial *trial = record_trial(service, task->id, &cartridge, scope, error);
    Verifier *verifier = trial ? trial_verifier(trial, cartridge, scope, error) : NULL;
    if (!verifier || !budget_borrow(&service->memory, verifier_footprint(verifier), scope, error)) return false;
    set_waiting(queue, task, NULL);
    LastPause last = {0};
    for (uint64_t counted = 0; !verifier_outcome(verifier);) {
        if (!wanted(queue, task)) return true;
        if (!verifier_run(verifier, SLICE_FRAMES, error)) return false;
        task->progress = verifier_progress(verifier);
        uint64_t frame = console_status(verifier_console(verifier)).frame;
        if (frame > counted) {
            metrics_frames(service->metrics, frame - counted);
            counted = frame;
        }
        pause_for_shorter(queue, task, counted, &last);
        sched_yield();
    }
    for (; wanted(queue, task); rest()) {
        if (record_finish(service, task->id, trial, verifier_outcome(verifier), error)) break;
        if (!passes(error)) return false;
        set_waiting(queue, task, cause_of_wait(error));
    }
    return true;
}

/* False if it has to be tried again. */
static bool settle(Queue *queue, Task *task) {
    Scope scope = {0};
    Error error, stop_error;
    bool played = play(queue, task, &scope, &error), stopped;
    scope_close(&scope);
    if (played) return true;
    if (!passes(&error) && record_stop(queue->service, task->id, "error", error.detail, &stopped, &stop_error))
        return true;
    task->progress = 0;
    set_waiting(queue, task, cause_of_wait(passes(&error) ? &error : &stop_error));
    return false;
}

void worker_run(void *worker) {
    Queue *queue = ((Worker *)worker)->queue;
    for (Task *task; (task = queue_take_next(worker));) {
        bool settled = settle(queue, task);
        queue_give_back(queue, task, true, settled);
        if (!settled) rest();
    }
}
