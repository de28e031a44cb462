#include "api/verifications/queue.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/status/metrics.h"
#include "api/verifications/record.h"
#include "api/work/clock.h"

#define RETRY_AFTER MILLISECONDS(200)
#define LOOK_EVERY MILLISECONDS(50)

/* A fraction of a millisecond, after which a thread with a client waiting gets the processor. */
enum { SLICE_FRAMES = 16 };

typedef struct Task {
    Job job;
    Queue *queue;
    char id[STORE_ID_SIZE];
    atomic_bool running, cancelled;
    _Atomic double progress;
    struct Task *next;
} Task;

struct Queue {
    Service *service;
    pthread_mutex_t mutex;
    pthread_cond_t ended;
    Task *first, **end; /* oldest first, so the running ones are found at once */
};

static Task **find(Queue *queue, const char *id) {
    Task **link = &queue->first;
    while (*link && strcmp((*link)->id, id) != 0) link = &(*link)->next;
    return link;
}

static bool wanted(const Task *task) {
    return !task->cancelled && !task->queue->service->stopping;
}

/* A lack of memory or of disk space passes, and is no reason to fail a verification that was acknowledged. */
static bool passes(const Error *error) {
    return error->kind == ERROR_UNAVAILABLE || error->kind == ERROR_DISK_FULL;
}

static void rest(void) {
    nanosleep(&(struct timespec){.tv_nsec = RETRY_AFTER}, NULL);
}

/* True also when it gave up because it was no longer wanted. */
static bool play(Task *task, Scope *scope, Error *error) {
    Service *service = task->queue->service;
    const Cartridge *cartridge;
    const Trial *trial = record_trial(service, task->id, &cartridge, scope, error);
    Verifier *verifier = trial ? trial_verifier(trial, cartridge, scope, error) : NULL;
    if (!verifier || !budget_borrow(&service->memory, verifier_footprint(verifier), scope, error)) return false;
    for (uint64_t counted = 0; !verifier_outcome(verifier);) {
        if (!wanted(task)) return true;
        if (!verifier_run(verifier, SLICE_FRAMES, error)) return false;
        task->progress = verifier_progress(verifier);
        uint64_t frame = console_status(verifier_console(verifier)).frame;
        if (frame > counted) {
            metrics_frames(service->metrics, frame - counted);
            counted = frame;
        }
        sched_yield();
    }
    for (; wanted(task); rest()) {
        if (record_finish(service, task->id, trial, verifier_outcome(verifier), error)) break;
        if (!passes(error)) return false;
    }
    return true;
}

static bool settle(Task *task) {
    Scope scope = {0};
    Error error;
    bool played = play(task, &scope, &error), stopped;
    scope_close(&scope);
    if (played) return true;
    if (passes(&error)) return false;
    return record_stop(task->queue->service, task->id, "error", error.detail, &stopped, NULL);
}

static void remove_task(Task *task) {
    Queue *queue = task->queue;
    pthread_mutex_lock(&queue->mutex);
    Task **link = find(queue, task->id);
    if (!(*link = task->next)) queue->end = link;
    pthread_cond_broadcast(&queue->ended);
    pthread_mutex_unlock(&queue->mutex);
    free(task);
}

static void run(void *context) {
    Task *task = context;
    task->running = true;
    while (wanted(task) && !settle(task)) rest();
    remove_task(task);
}

bool queue_add(Queue *queue, const char *id, Error *error) {
    Task *task = calloc(1, sizeof *task);
    if (!task) return error_no_memory(error);
    task->job = (Job){.run = run, .context = task};
    task->queue = queue;
    snprintf(task->id, sizeof task->id, "%s", id);
    pthread_mutex_lock(&queue->mutex);
    *queue->end = task;
    queue->end = &task->next;
    pthread_mutex_unlock(&queue->mutex);
    if (pool_submit(queue->service->background, &task->job, error)) return true;
    remove_task(task);
    return false;
}

Queue *queue_new(Service *service, Error *error) {
    Queue *queue = calloc(1, sizeof *queue);
    if (!queue) return error_no_memory(error), NULL;
    queue->service = service;
    queue->end = &queue->first;
    pthread_mutex_init(&queue->mutex, NULL);
    clock_cond_init(&queue->ended);
    return queue;
}

bool queue_resume(Queue *queue, Error *error) {
    Scope scope = {0};
    Rows rows;
    Sql query = SQL("SELECT id FROM verifications WHERE status = 'queued' ORDER BY serial");
    bool ok = store_read(queue->service->store, query, &rows, &scope, error);
    for (size_t i = 0; ok && i < rows.count; i++) ok = queue_add(queue, row_at(&rows, i)[0].text, error);
    scope_close(&scope);
    return ok;
}

void queue_free(Queue *queue) {
    if (!queue) return;
    pthread_cond_destroy(&queue->ended);
    pthread_mutex_destroy(&queue->mutex);
    free(queue);
}

void queue_cancel(Queue *queue, const char *id) {
    pthread_mutex_lock(&queue->mutex);
    Task *task = *find(queue, id);
    if (task) task->cancelled = true;
    pthread_cond_broadcast(&queue->ended);
    /* Once it has let go of its ROM, that can be deleted. */
    while ((task = *find(queue, id)) && task->running && clock_wait(&queue->ended, &queue->mutex, SECONDS(1))) continue;
    pthread_mutex_unlock(&queue->mutex);
}

bool queue_running(Queue *queue, const char *id, double *progress) {
    pthread_mutex_lock(&queue->mutex);
    const Task *task = *find(queue, id);
    bool running = task && task->running;
    if (running) *progress = task->progress;
    pthread_mutex_unlock(&queue->mutex);
    return running;
}

void queue_wait(Queue *queue, const Call *call, const char *id, double seconds) {
    uint64_t end = clock_now() + (uint64_t)(seconds * (double)SECONDS(1));
    for (uint64_t now; (now = clock_now()) < end && call_wanted(call, NULL);) {
        pthread_mutex_lock(&queue->mutex);
        const Task *task = *find(queue, id);
        bool pending = task && !task->cancelled;
        if (pending) clock_wait(&queue->ended, &queue->mutex, end - now < LOOK_EVERY ? end - now : LOOK_EVERY);
        pthread_mutex_unlock(&queue->mutex);
        if (!pending) return;
    }
}
