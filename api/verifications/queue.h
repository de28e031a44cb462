/* Runs the stored verifications, oldest first, on the service's background threads. */
#pragma once

#include "api/http/call.h"

typedef struct Queue Queue;

Queue *queue_new(Service *service, Error *error);

/* Takes up whatever an earlier process left unfinished. */
bool queue_resume(Queue *queue, Error *error);

/* The background pool must have ended. */
void queue_free(Queue *queue);

/* Call after adding a verification to the store. */
bool queue_add(Queue *queue, const char *id, Error *error);

/* Call after cancelling one in the store. Returns when it has stopped, which takes a moment. */
void queue_cancel(Queue *queue, const char *id);

/* Whether it is running, and if so how far it has come. */
bool queue_running(Queue *queue, const char *id, double *progress);

/* Waits for so many seconds at most, or until the verification has ended or the call is no longer wanted. */
void queue_wait(Queue *queue, const Call *call, const char *id, double seconds);
