/* Everything that a running famid holds. Any thread may use any part of it. */
#pragma once

#include "api/service/embedded.h"
#include "api/service/limits.h"
#include "api/store/store.h"
#include "api/work/budget.h"
#include "api/work/gate.h"
#include "api/work/parallel.h"
#include "api/work/pool.h"
#include "core/formats/dat/dat.h"
#include "core/formats/rom/database.h"

/* Logs trouble that no request is there to be told of. */
typedef __attribute__((format(printf, 1, 2))) void Warn(const char *format, ...);

typedef struct {
    const char *data;         /* the store's folder; NULL keeps the store in memory */
    const RomDatabase *romdb; /* borrowed; may be NULL */
    Dats dats;                /* borrowed */
    Span fds_bios;            /* borrowed; may be empty */
    unsigned threads;
    Limits limits;
    const EmbeddedFile *pages; /* the dashboard; may be NULL */
    bool token_required;       /* only to say so: the server checks it */
    bool keep_consoles;
    int64_t keep_every; /* seconds */
    Warn *warn;         /* may be NULL without keep_consoles */
} ServiceOptions;

typedef struct Service {
    Limits limits;
    unsigned threads;
    const EmbeddedFile *pages;
    bool token_required;
    const RomDatabase *romdb;
    Span fds_bios;
    Warn *warn; /* may be NULL */
    Budget memory, consoles, connections;
    Budget spare_memory;  /* beyond --max-memory: see call_reserve */
    atomic_bool stopping; /* once set, every call and background job gives up soon */

    Gate workers;       /* see call_pace */
    Parallel *parallel; /* for one call's batch */
    Pool *background;   /* for work that no client waits for */

    Store *store;
    Gate storing; /* see holdings_write */
    struct Metrics *metrics;
    struct Events *events;
    struct RomCache *rom_cache;
    struct DatStore *dats;
    Job refresh; /* this and the next: see roms/refresh.h */
    atomic_size_t pending_roms;
    struct SaveStore *saves;
    struct Registry *instances, *envs;
    struct Queue *verifications;
    struct Keeper *keeper; /* NULL without --keep-consoles */
} Service;

Service *service_new(const ServiceOptions *options, Error *error);

/* No call may be running. Waits for the background jobs. */
void service_free(Service *service);

/* Deletes what has been idle for longer than its lease or the limit, and stores the saves that have changed. Call it
 * about once a second. */
void service_sweep(Service *service);
