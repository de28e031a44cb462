#include "api/verifications/queue.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/verifications/task.h"
#include "api/work/clock.h"

#define LOOK_EVERY MILLISECONDS(50)

/* The static functions are called with the lock. */

static Task **find(Queue *queue, const char *id) {
    Task **link = &queue->first;
    while (*link && strcmp((*link)->id, id) != 0) link = &(*link)->next;
    return link;
}

/* One that has been short of memory takes its turn, so that it does not make the others pause again and again. */
static Task *find_shortest(const Queue *queue) {
    if (queue->occupied < queue->service->threads) return NULL;
    Task *shortest = NULL;
    for (Task *task = queue->first; task; task = task->next)
        if (!task->taken && !task->waiting && (!shortest || task->frames < shortest->frames)) shortest = task;
    return shortest;
}

static void unlock_changed(Queue *queue) {
    const Task *shortest = find_shortest(queue);
    queue->shortest = shortest ? shortest->frames : UINT64_MAX;
    pthread_mutex_unlock(&queue->mutex);
}

static void remove_task(Queue *queue, Task *task) {
    *find(queue, task->id) = task->next;
    queue->length--;
    free(task);
}

/* The place behind all the tasks of an owner, or for NULL of everyone. */
static uint64_t place_behind(const Queue *queue, const char *owner) {
    uint64_t place = queue->place;
    for (const Task *task = queue->first; task; task = task->next)
        if ((!owner || !strcmp(task->owner, owner)) && task->place + task->frames > place)
            place = task->place + task->frames;
    return place;
}

static bool check_room(const Queue *queue, const Caller *caller, uint64_t frames, Error *error) {
    int64_t limit = queue->service->limits.queue, quota = caller->quotas.queued_frames;
    if (queue->length >= (size_t)limit)
        return FAIL(error, ERROR_TOO_MANY, "queue_limit",
                    "The limit is %" PRId64 " verifications that are queued or running (--max-queue).", limit);
    if (!quota) return true;
    uint64_t used = 0;
    for (const Task *task = queue->first; task; task = task->next)
        if (!strcmp(task->owner, caller->name)) used += task->frames;
    return used + frames <= (uint64_t)quota ||
           FAIL(error, ERROR_TOO_MANY, "queue_quota",
                "The quota of \"%s\" is %" PRId64 " queued frames (--tokens); %" PRIu64
                " are queued or running, and this verification has %" PRIu64 ".",
                caller->name, quota, used, frames);
}

/* Starts one more, unless all are at work. */
static bool start_worker(Queue *queue, Error *error) {
    for (Worker *worker = queue->workers; worker < queue->workers + queue->service->threads; worker++)
        if (!worker->started) return worker->started = pool_submit(queue->service->background, &worker->job, error);
    return true;
}

static bool add_task(Queue *queue, const char *id, const char *owner, uint64_t frames, Error *error) {
    if (!start_worker(queue, error)) return false;
    Task *task = calloc(1, sizeof *task);
    if (!task) return error_no_memory(error);
    snprintf(task->id, sizeof task->id, "%s", id);
    snprintf(task->owner, sizeof task->owner, "%s", owner);
    task->frames = frames;
    task->place = place_behind(queue, owner);
    *find(queue, id) = task;
    queue->length++;
    return true;
}

Task *queue_take_next(Worker *worker) {
    Queue *queue = worker->queue;
    pthread_mutex_lock(&queue->mutex);
    Task *next = NULL;
    for (Task *task = queue->first; task && !queue->service->stopping; task = task->next)
        if (!task->taken && (!next || task->place < next->place)) next = task;
    if (next) {
        next->taken = true;
        queue->place = next->place;
        queue->occupied++;
    }
    worker->started = next;
    unlock_changed(queue);
    return next;
}

Task *queue_take_short(Queue *queue, uint64_t frames) {
    pthread_mutex_lock(&queue->mutex);
    Task *task = find_shortest(queue);
    if (task && task->frames > frames) task = NULL;
    if (task) task->taken = true;
    unlock_changed(queue);
    return task;
}

void queue_give_back(Queue *queue, Task *task, bool was_next, bool settled) {
    pthread_mutex_lock(&queue->mutex);
    queue->occupied -= was_next;
    if (settled || task->cancelled) {
        remove_task(queue, task);
    } else {
        task->place = place_behind(queue, NULL);
        task->taken = false;
        if (!was_next) start_worker(queue, NULL);
    }
    pthread_cond_broadcast(&queue->ended);
    unlock_changed(queue);
}

bool queue_has_room(Queue *queue, const Caller *caller, uint64_t frames, Error *error) {
    pthread_mutex_lock(&queue->mutex);
    bool has_room = check_room(queue, caller, frames, error);
    pthread_mutex_unlock(&queue->mutex);
    return has_room;
}

bool queue_add(Queue *queue, const char *id, const Caller *caller, uint64_t frames, Error *error) {
    pthread_mutex_lock(&queue->mutex);
    bool added = check_room(queue, caller, frames, error) && add_task(queue, id, caller->name, frames, error);
    unlock_changed(queue);
    return added;
}

Queue *queue_new(Service *service, Error *error) {
    Queue *queue = calloc(1, sizeof *queue + service->threads * sizeof(Worker));
    if (!queue) return error_no_memory(error), NULL;
    queue->service = service;
    queue->shortest = UINT64_MAX;
    for (Worker *worker = queue->workers; worker < queue->workers + service->threads; worker++)
        *worker = (Worker){.job = {.run = worker_run, .context = worker}, .queue = queue};
    pthread_mutex_init(&queue->mutex, NULL);
    clock_cond_init(&queue->ended);
    return queue;
}

bool queue_resume(Queue *queue, Error *error) {
    Scope scope = {0};
    Rows rows;
    Sql query =
        SQL("SELECT id, coalesce(owner, ''), frames FROM verifications WHERE status = 'queued' ORDER BY serial");
    bool ok = store_read(queue->service->store, query, &rows, &scope, error);
    pthread_mutex_lock(&queue->mutex);
    for (size_t i = 0; ok && i < rows.count; i++) {
        const SqlValue *row = row_at(&rows, i);
        ok = add_task(queue, row[0].text, row[1].text, row[2].integer, error);
    }
    unlock_changed(queue);
    scope_close(&scope);
    return ok;
}

void queue_free(Queue *queue) {
    if (!queue) return;
    for (Task *task = queue->first, *next; task; task = next) {
        next = task->next;
        free(task);
    }
    pthread_cond_destroy(&queue->ended);
    pthread_mutex_destroy(&queue->mutex);
    free(queue);
}

void queue_cancel(Queue *queue, const char *id) {
    pthread_mutex_lock(&queue->mutex);
    Task *task = *find(queue, id);
    if (task) task->cancelled = true;
    if (task && !task->taken) remove_task(queue, task);
    pthread_cond_broadcast(&queue->ended);
    /* Once it has let go of its ROM, that can be deleted. */
    uint64_t end = clock_now() + SECONDS(1);
    while (*find(queue, id) && clock_now() < end) clock_wait(&queue->ended, &queue->mutex, LOOK_EVERY);
    unlock_changed(queue);
}

Live queue_look(Queue *queue, const char *id) {
    pthread_mutex_lock(&queue->mutex);
    const Task *task = *find(queue, id);
    Live live = {0};
    if (task) live = (Live){.progress = task->progress, .waiting = task->waiting};
    /* Another try for memory is not a run. */
    live.running = task && task->taken && (!live.waiting || live.progress > 0);
    pthread_mutex_unlock(&queue->mutex);
    return live;
}

size_t queue_length(Queue *queue) {
    pthread_mutex_lock(&queue->mutex);
    size_t length = queue->length;
    pthread_mutex_unlock(&queue->mutex);
    return length;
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
