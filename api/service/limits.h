/* How much the service takes on. Each has a flag, which its error message names; docs/operation.md lists them. */
#pragma once

#include <stdint.h>

/* Holds cJSON's recursion to MAX_NESTING and a few pictures, even under a sanitizer. */
enum { THREAD_STACK_SIZE = 2 << 20, MAX_NESTING = 1000 };

typedef struct {
    int64_t body;        /* bytes in a request, and so also in what an archive expands to */
    int64_t import;      /* bytes that an imported archive expands to, all files together */
    int64_t nesting;     /* levels of JSON */
    int64_t json_values; /* in one document */
    int64_t frames;      /* that one console runs in one request */
    int64_t instances;   /* consoles, those of environments included */
    int64_t memory;      /* bytes that consoles, loaded ROMs, requests and answers hold together */
    int64_t store;       /* bytes of ROMs, snapshots and verifications; 0 for no limit */
    int64_t queue;       /* verifications that are queued or running */
    int64_t connections;
    int64_t connection_timeout; /* seconds */
    int64_t idle_timeout;       /* seconds after which an unused instance or environment is deleted; 0 for never */
} Limits;

/* `memory` is left for the process to fit to the machine. */
static const Limits DEFAULT_LIMITS = {
    .body = 128 << 20,
    .import = (int64_t)4 << 30,
    .nesting = 64,
    .json_values = 16000000,
    .frames = 10000000,
    .instances = 65536,
    .memory = INT64_MAX,
    .queue = 10000,
    .connections = 4096,
    .connection_timeout = 120,
};
