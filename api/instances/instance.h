/* One console that a client drives by itself. */
#pragma once

#include "api/registry.h"
#include "api/roms/library.h"
#include "core/formats/movie/recorder.h"

typedef struct {
    Resource resource;
    Service *service;
    HeldRom *rom;
    Console *console;
    bool recording;
    Recorder recorder;
    ConsoleOptions start;
    size_t charged; /* to the memory limit */

    /* What instance_describe may read while another call runs the console. */
    pthread_mutex_t shown_mutex;
    struct InstanceShown {
        ConsoleStatus status;
        Region region;
        const char *profile;
        bool four_score;
        uint8_t dip_switches;
    } shown;
} Instance;

/* Adds an instance to the service and makes it the call's answer. It takes over `model`'s console and its hold on
 * the ROM, even on failure, and copies its recorder. */
bool instance_add(Call *call, const Instance *model, Error *error);

/* The instance that the path names, for this call alone. */
Instance *instance_use(Call *call, Error *error);

/* Call after changing the console. */
void instance_changed(Instance *instance);

/* Loads a state file, and answers with the instance. */
bool instance_load(Call *call, Instance *instance, Span state, Error *error);

Describer instance_describe;

/* The names of the memories, in the order of MemorySpace. Ends with NULL. */
extern const char *const INSTANCE_SPACES[];

/* Reads the path's second argument as one of those names. */
bool instance_read_space(Call *call, int *space, Error *error);

/* Answers with bytes of any console's memory. */
bool instance_reply_memory(Call *call, const Console *console, int space, size_t offset, size_t length, Error *error);

/* Members for a JSON answer. */
void instance_write_status(Json *json, ConsoleStatus status);
void instance_frame_sha1(const Console *console, uint8_t digest[20]);
void instance_ram_sha1(const Console *console, uint8_t digest[20]);

/* Appends the last frame's sound as little-endian 16-bit samples. */
void instance_append_audio(const Console *console, Bytes *pcm);

/* POST /v1/instances/{id}/step. */
Handler instance_step;
