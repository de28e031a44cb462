/* One console that a client drives by itself. */
#pragma once

#include "api/roms/rom_cache.h"
#include "api/saves/save_store.h"
#include "api/service/registry.h"
#include "core/formats/movie/recorder.h"

typedef struct {
    Resource resource;
    Service *service;
    HeldRom *rom;
    Console *console;
    bool recording;
    Recorder recorder;
    ConsoleOptions start;
    LiveSave *save; /* NULL unless it was asked to keep a stored save */
    size_t charged; /* to the memory limit */

    /* What instance_describe may read while another call runs the console. */
    pthread_mutex_t shown_mutex;
    struct InstanceShown {
        ConsoleStatus status;
        ConsoleOptions options;
        int disk_side;
    } shown;
} Instance;

/* Adds an instance to the service and makes it the call's answer. It takes over `model`'s console, save and hold on
 * the ROM, even on failure, and copies its recorder. */
bool instance_add(Call *call, const Instance *model, Terms terms, Error *error);

/* Gives a model the stored save of that name to keep, and returns whether there was one to load. On failure it frees
 * the model's console, so that instance_add fails too. */
bool instance_take_save(Service *service, Instance *model, const Caller *caller, const char *name, Error *error);

/* The instance that the path names, for this call alone. */
Instance *instance_use(Call *call, Error *error);

/* Call after changing the console. */
void instance_changed(Instance *instance);

/* Appends the instance's state file, with the inputs that led to it if they are wanted and recorded. */
bool instance_save(Call *call, const Instance *instance, bool picture, bool inputs, Bytes *state, Error *error);

/* Loads a state file into an instance that may not have been added yet. A recording goes on from the state's inputs. */
bool instance_restore(Instance *instance, Span state, Error *error);

/* Loads a state file, and answers with the instance. */
bool instance_load(Call *call, Instance *instance, Span state, Error *error);

Describer instance_describe;

/* POST /v1/instances/{id}/step. */
Handler instance_step;

/* GET and PUT /v1/instances/{id}/battery. */
Handler instance_get_battery, instance_put_battery;
