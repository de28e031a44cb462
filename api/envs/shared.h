/* Memory that a client on the same machine maps, so that a step's answer does not go through the socket.
 *
 * It is an anonymous file (memfd) with no name in any folder. The client opens it as /proc/PID/fd/N, which Linux allows
 * only to the daemon's own user. It disappears when both sides have unmapped it, however they end. It is divided into
 * slots, and the client says in each step which one to fill.
 */
#pragma once

#include "api/work/budget.h"

/* Starts as {0}. */
typedef struct {
    uint8_t *data; /* NULL until a client asks for it */
    size_t slot_size, slots;
    uint64_t first_slot; /* no number is used twice, so that a client cannot write to memory that replaced its own */
    int file;
    bool file_open; /* until the first step that uses a slot */
    Budget *memory;
} SharedMemory;

/* The slot with that number. */
uint8_t *shared_slot(SharedMemory *shared, uint64_t number, Error *error);

void shared_free(SharedMemory *shared);
