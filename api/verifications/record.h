/* Verifications in the store. A row is `queued` until it has ended: that it is running is known only to the queue, so
 * whatever the process leaves unfinished is simply run again. */
#pragma once

#include "api/service/holdings.h"
#include "api/verifications/trial.h"
#include "core/replay/playback.h"

/* About how many frames it takes to play. */
uint64_t record_frames(const Trial *trial);

/* `options` is the text of the request's part. */
bool record_add(Service *service, const Caller *caller, const char *id, const Trial *trial, Span options, Error *error);

/* Fails if the stored movie or its options have changed on the disk. */
bool record_check_movie(Service *service, const char *id, Scope *scope, Error *error);

/* The trial as it was submitted, and its cartridge, until the scope closes. */
Trial *record_trial(Service *service, const char *id, const Cartridge **cartridge, Scope *scope, Error *error);

/* These end a verification that is still queued, and leave any other as it is. */
bool record_finish(Service *service, const char *id, const Trial *trial, const Outcome *outcome, Error *error);
bool record_stop(Service *service, const char *id, const char *status, const char *reason, bool *stopped, Error *error);

/* A negative `frame` becomes the run's last. ERROR_CONFLICT unless the verification is done. */
bool record_check_frame(Service *service, const char *id, int64_t *frame, Scope *scope, Error *error);

/* The same, and a playback at the last keyframe before that frame, until the scope closes. */
Playback *record_seek(Service *service, const char *id, int64_t *frame, Scope *scope, Error *error);

bool record_delete(Service *service, const char *id, Error *error);

bool record_missing(const char *id, Error *error);
