/* What queue.c, which keeps the list of verifications, shares with worker.c, which runs them. */
#pragma once

#include "api/verifications/queue.h"

typedef struct Task {
    char id[STORE_ID_SIZE], owner[OWNER_SIZE];
    uint64_t frames;
    uint64_t place; /* the lowest goes first */
    bool taken;     /* by a worker */
    atomic_bool cancelled;
    const char *_Atomic waiting;
    _Atomic double progress;
    struct Task *next;
} Task;

typedef struct {
    Job job;
    Queue *queue;
    bool started;
} Worker;

struct Queue {
    Service *service;
    pthread_mutex_t mutex;
    pthread_cond_t ended;
    Task *first;
    size_t length;
    uint64_t place;            /* of the latest task whose turn has come */
    unsigned occupied;         /* the workers that have a task */
    _Atomic uint64_t shortest; /* the frames of the shortest task that waits for a worker, or UINT64_MAX */
    Worker workers[];          /* one for each of --threads */
};

/* Runs the tasks as their turns come, until there is none. It is a Worker's job. */
void worker_run(void *worker);

/* The task whose turn it is. With NULL, the worker must return. */
Task *queue_take_next(Worker *worker);

/* For a worker that has a task already: the shortest, if it has so many frames at most. */
Task *queue_take_short(Queue *queue, uint64_t frames);

/* Gives back a task of the first kind, or of the second. One that is not `settled` goes to the end of the line. */
void queue_give_back(Queue *queue, Task *task, bool was_next, bool settled);
