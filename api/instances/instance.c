#include "api/instances/instance.h"

#include <stdlib.h>

#include "api/console/inspect.h"
#include "api/console/start.h"
#include "core/formats/movie/rerecord.h"
#include "core/formats/rom/fds.h"
#include "core/formats/state/state.h"
#include "core/machine/boards/nintendo/fds.h"

static void destroy(Resource *resource) {
    Instance *instance = (Instance *)resource;
    budget_return(&instance->service->memory, instance->charged);
    budget_return(&instance->service->consoles, 1);
    live_save_free(instance->save);
    console_free(instance->console);
    rom_cache_release(instance->rom);
    recorder_free(&instance->recorder);
    pthread_mutex_destroy(&instance->shown_mutex);
    free(instance);
}

static size_t footprint(const Instance *instance) {
    return sizeof *instance + console_footprint(instance->console) + recorder_footprint(&instance->recorder);
}

static Instance *admit(Service *service, size_t size, Error *error) {
    if (!budget_take(&service->consoles, 1, error)) return NULL;
    if (budget_take(&service->memory, size, error)) {
        Instance *instance = malloc(sizeof *instance);
        if (instance) return instance;
        error_no_memory(error);
        budget_return(&service->memory, size);
    }
    budget_return(&service->consoles, 1);
    return NULL;
}

bool instance_add(Call *call, const Instance *model, Terms terms, Error *error) {
    size_t size = model->console ? footprint(model) : 0;
    Instance *instance = model->console ? admit(call->service, size, error) : NULL;
    if (!instance) {
        live_save_free(model->save);
        console_free(model->console);
        rom_cache_release(model->rom);
        return false;
    }
    *instance = *model;
    instance->service = call->service;
    instance->charged = size;
    instance->recorder = (Recorder){0};
    if (model->recording) recorder_copy(&instance->recorder, &model->recorder);
    pthread_mutex_init(&instance->shown_mutex, NULL);
    instance_changed(instance);
    terms.consoles = 1;
    terms.memory = size + cartridge_footprint(model->rom->cartridge);
    if (!registry_add(call->service->instances, call, &instance->resource, &terms, destroy, error)) return false;
    if (instance->save) live_save_start(instance->save);
    instance_describe(call_reply_located(call, 201, "/v1/instances", instance->resource.id), &instance->resource);
    return true;
}

bool instance_take_save(Service *service, Instance *model, const Caller *caller, const char *name, Error *error) {
    SaveKey key;
    bool loaded = false;
    if (save_key(service, caller, model->rom->id, name, &key, error))
        model->save = live_save_new(service->saves, &key, model->console, &loaded, error);
    if (model->save) return loaded;
    console_free(model->console);
    model->console = NULL;
    return false;
}

Instance *instance_use(Call *call, Error *error) {
    return registry_use(call->service->instances, call, error);
}

void instance_changed(Instance *instance) {
    ConsoleOptions options = console_options(instance->console);
    int side = cartridge_header(instance->rom->cartridge)->disk_sides ? fds_chosen_side(instance->console) : NO_DISK;
    pthread_mutex_lock(&instance->shown_mutex);
    instance->shown = (struct InstanceShown){console_status(instance->console), options, side};
    pthread_mutex_unlock(&instance->shown_mutex);
    if (instance->save) live_save_note(instance->save, instance->console);
    budget_recharge(&instance->service->memory, &instance->charged, footprint(instance));
}

bool instance_save(Call *call, const Instance *instance, bool picture, bool inputs, Bytes *state, Error *error) {
    enum { GROWTH = 12 }; /* a run of inputs takes up to six times as much in the file, which is built from a copy */
    if (!state_save(instance->console, picture, state, error)) return false;
    return !inputs || !instance->recording ||
           (call_reserve(call, GROWTH * recorder_footprint(&instance->recorder), error) &&
            rerecord_attach(&instance->recorder, state, error));
}

bool instance_restore(Instance *instance, Span state, Error *error) {
    Recorder carried = {0};
    bool ok =
        (!instance->recording || rerecord_read(state, &carried, error)) && state_load(instance->console, state, error);
    if (ok && instance->recording) rerecord_resume(&instance->recorder, &carried, instance->console);
    recorder_free(&carried);
    return ok;
}

bool instance_load(Call *call, Instance *instance, Span state, Error *error) {
    if (!instance_restore(instance, state, error)) return false;
    instance_changed(instance);
    instance_describe(call_reply_object(call, 200), &instance->resource);
    return true;
}

void instance_describe(Json *json, Resource *resource) {
    Instance *instance = (Instance *)resource;
    pthread_mutex_lock(&instance->shown_mutex);
    struct InstanceShown shown = instance->shown;
    pthread_mutex_unlock(&instance->shown_mutex);
    json_text(json, "id", resource->id);
    json_text(json, "rom", instance->rom->id);
    inspect_write_status(json, shown.status);
    start_describe(json, &shown.options, IN_INSTANCE);
    if (cartridge_header(instance->rom->cartridge)->disk_sides)
        json_text(json, "disk", shown.disk_side == NO_DISK ? NULL : fds_side_name(shown.disk_side).text);
    json_bool(json, "audio", instance->start.audio);
    json_bool(json, "record", instance->recording);
    live_save_describe(instance->save, json);
    resource_describe(json, resource);
}
