/* Runs the stored verifications on the service's background threads.
 *
 * Each owner's run in the order that they came, and owners take turns, by the frames that they have had. When every
 * thread is busy, a verification pauses for one that is at most half as long as what it has left.
 */
#pragma once

#include "api/http/call.h"

typedef struct Queue Queue;

/* What the store does not know of a verification that has not ended. */
typedef struct {
    bool running;
    double progress;
    const char *waiting; /* a sentence if it is short of memory or disk space, or NULL */
} Live;

Queue *queue_new(Service *service, Error *error);

/* Takes up whatever an earlier process left unfinished. */
bool queue_resume(Queue *queue, Error *error);

/* The background pool must have ended. */
void queue_free(Queue *queue);

/* Fails as queue_add would for --max-queue or the caller's quota, and so saves a write to the store. */
bool queue_has_room(Queue *queue, const Caller *caller, uint64_t frames, Error *error);

/* Call after adding a verification to the store. */
bool queue_add(Queue *queue, const char *id, const Caller *caller, uint64_t frames, Error *error);

/* Call after cancelling one in the store. Returns when it has stopped, which takes a moment. */
void queue_cancel(Queue *queue, const char *id);

Live queue_look(Queue *queue, const char *id);

/* The verifications that are running or queued. */
size_t queue_length(Queue *queue);

/* Waits for so many seconds at most, or until the verification has ended or the call is no longer wanted. */
void queue_wait(Queue *queue, const Call *call, const char *id, double seconds);
