#include "api/service/service.h"

#include <stdlib.h>

#include "api/games/dat_store.h"
#include "api/keep/keeper.h"
#include "api/roms/refresh.h"
#include "api/roms/rom_cache.h"
#include "api/saves/save_store.h"
#include "api/service/events.h"
#include "api/service/registry.h"
#include "api/status/metrics.h"
#include "api/verifications/queue.h"
#include "api/work/clock.h"

enum { BACKGROUND_NICENESS = 10, SPARE_MEMORY = 8 << 20 };

static bool open_parts(Service *service, const ServiceOptions *options, Error *error) {
    if (!(service->store = store_open(options->data, &service->memory, error))) return false;
    store_give_up_when(service->store, &service->stopping);
    if (!(service->parallel = parallel_new(options->threads, error))) return false;
    if (!(service->background = pool_new(options->threads, BACKGROUND_NICENESS, error))) return false;
    if (!(service->metrics = metrics_new(error))) return false;
    if (!(service->events = events_new(error))) return false;
    if (!(service->rom_cache = rom_cache_new(service->store, &service->memory, options->fds_bios, error))) return false;
    if (!(service->dats = dat_store_new(service, options->dats, error))) return false;
    if (!(service->saves = save_store_new(service, error))) return false;
    if (!refresh_at_start(service, error)) return false;
    if (!(service->instances = registry_new("instance", "instances", service->events, error))) return false;
    if (!(service->envs = registry_new("environment", "envs", service->events, error))) return false;
    if (options->keep_consoles && !keeper_start(service, options, error)) return false;
    if (!(service->verifications = queue_new(service, error))) return false;
    return queue_resume(service->verifications, error);
}

Service *service_new(const ServiceOptions *options, Error *error) {
    Service *service = calloc(1, sizeof *service);
    if (!service) return error_no_memory(error), NULL;
    service->limits = options->limits;
    service->threads = options->threads;
    service->pages = options->pages;
    service->token_required = options->token_required;
    service->warn = options->warn;
    service->romdb = options->romdb;
    service->fds_bios = options->fds_bios;
    service->memory = (Budget){.limit = options->limits.memory,
                               .unit = "bytes of memory",
                               .flag = "--max-memory",
                               .code = "memory_limit",
                               .kind = ERROR_UNAVAILABLE};
    service->spare_memory = service->memory;
    service->spare_memory.limit = SPARE_MEMORY;
    service->consoles = (Budget){.limit = options->limits.instances,
                                 .unit = "instances",
                                 .flag = "--max-instances",
                                 .code = "instance_limit",
                                 .kind = ERROR_TOO_MANY};
    service->connections = (Budget){.limit = options->limits.connections,
                                    .unit = "connections",
                                    .flag = "--max-connections",
                                    .code = "connection_limit",
                                    .kind = ERROR_UNAVAILABLE};
    gate_init(&service->storing, 1);
    gate_init(&service->workers, options->threads);
    if (open_parts(service, options, error)) return service;
    service_free(service);
    return NULL;
}

void service_free(Service *service) {
    if (!service) return;
    service->stopping = true;
    pool_free(service->background);
    /* The last writes of consoles and saves are worth waiting for a backup. */
    if (service->store) store_give_up_when(service->store, NULL);
    keeper_stop(service->keeper);
    queue_free(service->verifications);
    registry_free(service->envs);
    registry_free(service->instances);
    save_store_free(service->saves);
    dat_store_free(service->dats);
    rom_cache_free(service->rom_cache);
    events_free(service->events);
    metrics_free(service->metrics);
    parallel_free(service->parallel);
    store_close(service->store);
    gate_destroy(&service->storing);
    gate_destroy(&service->workers);
    free(service);
}

void service_sweep(Service *service) {
    save_store_flush(service->saves, &(Error){0}); /* a failure shows on the instance */
    registry_sweep(service->instances, service->limits.idle_timeout);
    registry_sweep(service->envs, service->limits.idle_timeout);
}
