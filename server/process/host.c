#include "server/process/host.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The first two numbers in a control group's file. "max", or no file, gives zeros. */
static void read_numbers(const char *group, const char *name, int64_t numbers[2]) {
    char path[PATH_MAX + 32], line[64] = "", *rest;
    snprintf(path, sizeof path, "%s/%s", group, name);
    FILE *file = fopen(path, "re");
    if (file && !fgets(line, sizeof line, file)) *line = 0;
    if (file) fclose(file);
    numbers[0] = strtoll(line, &rest, 10);
    numbers[1] = strtoll(rest, NULL, 10);
}

static int64_t at_most(int64_t value, int64_t limit) {
    return limit > 0 && limit < value ? limit : value;
}

static int64_t group_processors(const char *group) {
    int64_t quota[2], period[2];
    read_numbers(group, "cpu.max", quota);
    read_numbers(group, "cpu.cfs_period_us", period);
    if (period[0]) read_numbers(group, "cpu.cfs_quota_us", quota), quota[1] = period[0];
    return quota[0] > 0 && quota[1] > 0 ? (quota[0] + quota[1] - 1) / quota[1] : 0;
}

static int64_t group_memory(const char *group) {
    int64_t numbers[2];
    read_numbers(group, "memory.max", numbers);
    if (!numbers[0]) read_numbers(group, "memory.limit_in_bytes", numbers);
    return numbers[0];
}

/* Holds the value to the limits of the process's control groups and of all above them. A container's is at the top,
 * and that of a systemd unit or a cluster's job further down. A line is ID:CONTROLLERS:PATH; version 2 names none. */
static int64_t within_groups(int64_t value, int64_t (*limit_of)(const char *group)) {
    FILE *file = fopen("/proc/self/cgroup", "re");
    if (!file) return value;
    for (char line[PATH_MAX / 2], group[PATH_MAX]; fgets(line, sizeof line, file);) {
        char *path = line;
        strsep(&path, ":");
        const char *controllers = strsep(&path, ":");
        if (!path) continue;
        int top = snprintf(group, sizeof group, "/sys/fs/cgroup/%s", controllers);
        snprintf(group + top, sizeof group - top, "%.*s/", (int)strcspn(path, "\n"), path);
        for (char *slash; (slash = strrchr(group + top, '/'));) {
            *slash = 0;
            value = at_most(value, limit_of(group));
        }
    }
    fclose(file);
    return value;
}

unsigned host_processors(void) {
    cpu_set_t allowed;
    int64_t count =
        sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN);
    return within_groups(count, group_processors);
}

int64_t host_memory(void) {
    int64_t memory = within_groups((int64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE), group_memory);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0) memory = at_most(memory, (int64_t)limit.rlim_cur);
    if (getrlimit(RLIMIT_DATA, &limit) == 0) memory = at_most(memory, (int64_t)limit.rlim_cur);
    return memory;
}

const char *host_data_folder(Scope *scope, Error *error) {
    const char *data = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    Bytes *path = scope_bytes(scope, error);
    if (!path) return NULL;
    if (data && *data == '/')
        bytes_printf(path, "%s/famid", data);
    else if (home && *home)
        bytes_printf(path, "%s/.local/share/famid", home);
    else
        error_format(error, ERROR_INVALID, "missing_field", "--data is required where HOME is not set.");
    if (path->failed) error_no_memory(error);
    return (const char *)path->data;
}

int64_t machine_open_files(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return INT64_MAX;
    if (setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max}) == 0)
        limit.rlim_cur = limit.rlim_max;
    return at_most(INT64_MAX, (int64_t)limit.rlim_cur);
}
