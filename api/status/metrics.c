#include "api/status/metrics.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "api/http/router.h"
#include "api/service/registry.h"
#include "api/verifications/queue.h"
#include "api/work/clock.h"

enum { FIRST_STATUS = 200, STATUS_COUNT = 400 };

static const uint64_t BUCKETS[] = {MICROSECONDS(100), MILLISECONDS(1), MILLISECONDS(10), MILLISECONDS(100),
                                   SECONDS(1),        SECONDS(10),     UINT64_MAX};

typedef struct {
    char labels[128];
    _Atomic uint64_t nanoseconds, buckets[COUNT_OF(BUCKETS)], statuses[STATUS_COUNT];
} RouteCounts;

struct Metrics {
    _Atomic uint64_t frames;
    time_t started;
    size_t route_count;
    RouteCounts routes[]; /* and one more, for no route */
};

Metrics *metrics_new(Error *error) {
    size_t count = 0;
    for (const Route *const *table = ROUTE_TABLES; *table; table++)
        for (const Route *route = *table; route->path; route++) count++;
    Metrics *metrics = calloc(1, sizeof *metrics + (count + 1) * sizeof(RouteCounts));
    if (!metrics) return error_no_memory(error), NULL;
    metrics->started = time(NULL);
    metrics->route_count = count;
    RouteCounts *counts = metrics->routes;
    for (const Route *const *table = ROUTE_TABLES; *table; table++)
        for (const Route *route = *table; route->path; route++, counts++)
            snprintf(counts->labels, sizeof counts->labels, "method=\"%s\",route=\"%s\"", route->method, route->path);
    snprintf(counts->labels, sizeof counts->labels, "method=\"any\",route=\"none\"");
    return metrics;
}

void metrics_free(Metrics *metrics) {
    free(metrics);
}

void metrics_request(Metrics *metrics, size_t route, unsigned status, uint64_t nanoseconds) {
    RouteCounts *counts = &metrics->routes[route < metrics->route_count ? route : metrics->route_count];
    size_t bucket = 0;
    while (nanoseconds > BUCKETS[bucket]) bucket++;
    counts->buckets[bucket]++;
    counts->nanoseconds += nanoseconds;
    counts->statuses[(status - FIRST_STATUS) % STATUS_COUNT]++;
}

void metrics_frames(Metrics *metrics, uint64_t frames) {
    metrics->frames += frames;
}

static void declare(Bytes *out, const char *name, const char *type, const char *help) {
    bytes_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void sample(Bytes *out, const char *name, double value, const char *help) {
    declare(out, name, strstr(name, "_total") ? "counter" : "gauge", help);
    bytes_printf(out, "%s %.15g\n", name, value);
}

static void write_statuses(Bytes *out, const RouteCounts *counts) {
    for (unsigned i = 0; i < STATUS_COUNT; i++) {
        uint64_t count = counts->statuses[i];
        if (count)
            bytes_printf(out, "famid_requests_total{%s,status=\"%u\"} %" PRIu64 "\n", counts->labels, FIRST_STATUS + i,
                         count);
    }
}

static void write_durations(Bytes *out, const RouteCounts *counts) {
    static const char NAME[] = "famid_request_duration_seconds";
    if (!counts->nanoseconds) return;
    uint64_t total = 0;
    for (size_t i = 0; i < COUNT_OF(BUCKETS); i++) {
        char bound[16] = "+Inf";
        if (BUCKETS[i] != UINT64_MAX) snprintf(bound, sizeof bound, "%g", BUCKETS[i] / 1e9);
        total += counts->buckets[i];
        bytes_printf(out, "%s_bucket{%s,le=\"%s\"} %" PRIu64 "\n", NAME, counts->labels, bound, total);
    }
    bytes_printf(out, "%s_sum{%s} %.9f\n", NAME, counts->labels, counts->nanoseconds / 1e9);
    bytes_printf(out, "%s_count{%s} %" PRIu64 "\n", NAME, counts->labels, total);
}

static double resident_bytes(void) {
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "re");
    if (!file) return 0;
    const char *second = fgets(line, sizeof line, file) ? strchr(line, ' ') : NULL;
    fclose(file);
    return second ? strtod(second, NULL) * sysconf(_SC_PAGESIZE) : 0;
}

static void write_store(Bytes *out, Store *store) {
    StoreStatus status = store_status(store);
    sample(out, "famid_store_bytes", status.bytes, "The size of the store.");
    sample(out, "famid_store_unused_bytes", status.unused_bytes, "Space in the store that new rows will reuse.");
    sample(out, "famid_store_disk_free_bytes", status.disk_free_bytes, "Free space on the store's disk.");
    sample(out, "famid_store_writes_total", status.writes, "Writes to the store.");
    sample(out, "famid_store_write_failures_total", status.failed_writes, "Writes that the store could not make.");
    sample(out, "famid_store_write_seconds_total", status.write_nanoseconds / 1e9, "Time in writes, waits included.");
}

/* Opening a movie takes a place and no more, and a short batch runs without one. */
static unsigned busy_workers(Service *service) {
    unsigned placed = service->threads - gate_free_places(&service->workers), busy = parallel_busy(service->parallel);
    if (busy > service->threads) return service->threads;
    return busy > placed ? busy : placed;
}

void metrics_write(Service *service, Bytes *out) {
    const Metrics *metrics = service->metrics;
    declare(out, "famid_requests_total", "counter", "Requests answered.");
    for (size_t i = 0; i <= metrics->route_count; i++) write_statuses(out, &metrics->routes[i]);
    declare(out, "famid_request_duration_seconds", "histogram", "Time from a whole request to its answer.");
    for (size_t i = 0; i <= metrics->route_count; i++) write_durations(out, &metrics->routes[i]);
    sample(out, "famid_frames_total", metrics->frames, "Frames emulated.");
    sample(out, "famid_instances", registry_count(service->instances), "Instances.");
    sample(out, "famid_environments", registry_count(service->envs), "Environments.");
    sample(out, "famid_consoles", service->consoles.used, "Consoles of instances and environments.");
    sample(out, "famid_consoles_limit", service->consoles.limit, "The value of --max-instances.");
    sample(out, "famid_memory_bytes", service->memory.used, "Memory that counts towards the limit.");
    sample(out, "famid_memory_limit_bytes", service->memory.limit, "The value of --max-memory.");
    sample(out, "famid_connections", service->connections.used, "Open connections.");
    sample(out, "famid_workers", service->threads, "The value of --threads.");
    sample(out, "famid_workers_busy", busy_workers(service), "Threads that are running long calls and batches.");
    sample(out, "famid_background_jobs", queue_length(service->verifications), "Background jobs, running or queued.");
    write_store(out, service->store);
    sample(out, "process_resident_memory_bytes", resident_bytes(), "Resident memory.");
    sample(out, "process_cpu_seconds_total", (double)clock() / CLOCKS_PER_SEC, "Processor time used.");
    sample(out, "process_start_time_seconds", metrics->started, "When the service started, in Unix time.");
}
