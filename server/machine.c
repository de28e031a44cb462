#include "server/machine.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* The first two numbers in a file of the process's control group. "max", or no file, gives zeros. */
static void read_cgroup(const char *path, int64_t numbers[2]) {
    char line[64] = "", *rest;
    FILE *file = fopen(path, "re");
    if (file && !fgets(line, sizeof line, file)) *line = 0;
    if (file) fclose(file);
    numbers[0] = strtoll(line, &rest, 10);
    numbers[1] = strtoll(rest, NULL, 10);
}

static int64_t at_most(int64_t value, int64_t limit) {
    return limit > 0 && limit < value ? limit : value;
}

unsigned machine_processors(void) {
    cpu_set_t allowed;
    int64_t count =
        sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN);
    int64_t quota[2];
    read_cgroup("/sys/fs/cgroup/cpu.max", quota);
    return at_most(count, quota[1] > 0 ? (quota[0] + quota[1] - 1) / quota[1] : 0);
}

int64_t machine_memory(void) {
    int64_t memory = (int64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE), group[2];
    read_cgroup("/sys/fs/cgroup/memory.max", group);
    memory = at_most(memory, group[0]);
    read_cgroup("/sys/fs/cgroup/memory/memory.limit_in_bytes", group);
    memory = at_most(memory, group[0]);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0) memory = at_most(memory, (int64_t)limit.rlim_cur);
    if (getrlimit(RLIMIT_DATA, &limit) == 0) memory = at_most(memory, (int64_t)limit.rlim_cur);
    return memory;
}

const char *machine_data_folder(Scope *scope, Error *error) {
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
