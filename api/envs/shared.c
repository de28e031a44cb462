#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/envs/answer.h"

enum { MAX_SLOTS = 16 };

static void close_file(SharedMemory *shared) {
    if (shared->file_open) close(shared->file);
    shared->file_open = false;
}

uint8_t *shared_slot(SharedMemory *shared, uint64_t number, Error *error) {
    if (number - shared->first_slot >= shared->slots) {
        error_format(error, ERROR_CONFLICT, "no_shared_memory",
                     "This environment's shared memory has no slot %" PRIu64 ". POST /shared-memory makes new slots.",
                     number);
        return NULL;
    }
    close_file(shared);
    return shared->data + (number - shared->first_slot) * shared->slot_size;
}

void shared_free(SharedMemory *shared) {
    if (!shared->data) return;
    close_file(shared);
    munmap(shared->data, shared->slots * shared->slot_size);
    budget_return(shared->memory, shared->slots * shared->slot_size);
    *shared = (SharedMemory){.first_slot = shared->first_slot + shared->slots};
}

/* The seals keep a client from shortening the file, which would crash the daemon at its next write. */
static bool map_file(SharedMemory *shared, const char *name, Error *error) {
    size_t size = shared->slots * shared->slot_size;
    shared->file = memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING);
    shared->file_open = shared->file >= 0;
    bool made = shared->file_open && fchmod(shared->file, S_IRUSR | S_IWUSR) == 0 &&
                ftruncate(shared->file, (off_t)size) == 0 &&
                fcntl(shared->file, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) == 0;
    shared->data = made ? mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, shared->file, 0) : MAP_FAILED;
    if (shared->data != MAP_FAILED) return true;
    error_format(error, ERROR_UNAVAILABLE, "no_sharing", "The system gives no shared memory (error %d).", errno);
    close_file(shared);
    return false;
}

bool environment_share_memory(Call *call, Error *error) {
    int64_t slots = 4;
    const Param params[] = {{PARAM_INT("slots", &slots, 0, MAX_SLOTS),
                             .help = "How many answers it holds. 0 only frees the earlier memory."},
                            {0}};
    if (!call_read_body(call, params, error)) return false;
    Environment *environment = environment_use(call, error);
    if (!environment) return false;
    shared_free(&environment->shared);
    if (!slots) return true;

    size_t page = sysconf(_SC_PAGESIZE), slot_size = answer_largest(environment);
    if (!slot_size) return error_no_memory(error);
    SharedMemory shared = {.slot_size = slot_size + -slot_size % page,
                           .slots = slots,
                           .first_slot = environment->shared.first_slot,
                           .memory = &call->service->memory};
    char name[RESOURCE_ID_SIZE + 32], path[64];
    snprintf(name, sizeof name, "famid-%s-%" PRIu64, environment->resource.id, shared.first_slot);
    if (!budget_take(shared.memory, shared.slots * shared.slot_size, error)) return false;
    if (!map_file(&shared, name, error)) {
        budget_return(shared.memory, shared.slots * shared.slot_size);
        return false;
    }
    environment->shared = shared;

    snprintf(path, sizeof path, "/proc/%d/fd/%d", getpid(), shared.file);
    Json *json = call_reply_object(call, 200);
    json_text(json, "path", path);
    json_text(json, "name", name);
    json_uint(json, "first_slot", shared.first_slot);
    json_uint(json, "slots", shared.slots);
    json_uint(json, "slot_size", shared.slot_size);
    return true;
}
