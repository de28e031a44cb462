/* An instance across a restart. It is one part. */
#include "api/console/start.h"
#include "api/instances/instance.h"
#include "api/keep/kind.h"
#include "core/formats/movie/kept_recorder.h"
#include "core/formats/state/state.h"

static Registry *registry(const Service *service) {
    return service->instances;
}

static bool keep(Resource *resource, Bytes *parts, Error *error) {
    const Instance *instance = (Instance *)resource;
    Bytes state = {0}, values = {0};
    bool ok = state_save(instance->console, true, &state, error);
    kept_put_text(&values, "rom", instance->rom->id);
    kept_put(&values, "state", bytes_span(&state));
    kept_put_options(&values, &instance->start);
    kept_put_number(&values, "audio", instance->start.audio);
    const SaveKey *save = live_save_key(instance->save);
    if (save) {
        kept_put_text(&values, "save", save->name);
        kept_put_text(&values, "save_owner", save->owner.name);
    }
    if (instance->recording) kept_put_recorder(&values, "recording", &instance->recorder);
    ok = ok && part_write(parts, &values, error);
    bytes_free(&values);
    bytes_free(&state);
    return ok;
}

static bool revive(Call *call, Span parts, Terms terms, Error *error) {
    Span values;
    if (!part_read(&parts, &values, &call->scope, error)) return false;
    char rom[ROM_ID_SIZE];
    kept_text(values, "rom", rom, sizeof rom);
    Instance model = {.rom = rom_cache_hold(call->service->rom_cache, rom, error),
                      .recording = kept_get(values, "recording").size};
    if (!model.rom) return false;
    model.start = start_options(&(Start){0}, model.rom->cartridge);
    model.start.audio = kept_number(values, "audio");
    if (kept_options(values, &model.start, error) && kept_recorder(values, "recording", &model.recorder, error))
        model.console = console_new(model.rom->cartridge, &model.start, error);
    if (model.console && !state_load(model.console, kept_get(values, "state"), error)) {
        console_free(model.console);
        model.console = NULL;
    }
    char save[SAVE_NAME_SIZE] = "";
    kept_text(values, "save", save, sizeof save);
    Caller owner = {.role = ROLE_WRITE};
    kept_text(values, "save_owner", owner.name, sizeof owner.name);
    if (*save && model.console) instance_take_save(call->service, &model, &owner, save, error);
    bool added = instance_add(call, &model, terms, error);
    recorder_free(&model.recorder);
    return added;
}

const KeptKind KEPT_INSTANCES = {"instance", registry, keep, revive};
