/* Counters for /metrics. Any thread may add to them, without a lock. */
#pragma once

#include "api/service/service.h"

/* For a request that matched no route, or was refused before it got that far. */
#define METRICS_NO_ROUTE SIZE_MAX

typedef struct Metrics Metrics;

Metrics *metrics_new(Error *error);
void metrics_free(Metrics *metrics);

/* `route` counts through all of ROUTE_TABLES. */
void metrics_request(Metrics *metrics, size_t route, unsigned status, uint64_t nanoseconds);

/* Call with the frames that a request or a job has emulated. */
void metrics_frames(Metrics *metrics, uint64_t frames);

/* Appends everything in Prometheus's text format. */
void metrics_write(Service *service, Bytes *out);
