/* /v1/instances. Stepping is in step.c, and the routes that make and use snapshots are in api/snapshots. */
#include <stdio.h>
#include <string.h>

#include "api/console/inspect.h"
#include "api/console/instructions.h"
#include "api/console/start.h"
#include "api/http/form.h"
#include "api/instances/instance.h"
#include "api/picture/screenshot.h"
#include "api/snapshots/snapshot.h"
#include "core/machine/console/memory.h"

static bool create(Call *call, Error *error) {
    const char *rom = NULL, *snapshot_id = NULL, *save = NULL;
    Start start = {0};
    Terms terms = {0};
    bool audio = false, record = false;
    const Param params[] = {
        {PARAM_TEXT("rom", &rom), .named = "RomId"},
        {START_PARAMS(&start)},
        {PARAM_BOOL("audio", &audio), .help = "Make sound, for a step to include."},
        {PARAM_BOOL("record", &record), .help = "Keep the inputs, for a movie."},
        {PARAM_TEXT("snapshot", &snapshot_id), .help = "Start from this snapshot, with its ROM and settings."},
        {PARAM_TEXT("save", &save), .max = SAVE_NAME_SIZE - 1, .schema = "{\"minLength\":1}",
         .help = "Start from the game's stored save of this name, if there is one, and keep it up to date."},
        TERMS_PARAMS(&terms),
        {0},
    };
    if (!call_read_body(call, params, error)) return false;
    if (!rom && !snapshot_id) return FAIL(error, ERROR_INVALID, "missing_field", "rom is required, or else snapshot.");
    if (save && snapshot_id)
        return FAIL(error, ERROR_CONFLICT, "snapshot_differs",
                    "A snapshot has its own battery memory, so it cannot go together with save.");
    Snapshot snapshot = {0};
    if (snapshot_id && !snapshot_read(call, snapshot_id, &snapshot, error)) return false;

    Instance model = {.rom = rom_cache_hold(call->service->rom_cache, rom ? rom : snapshot.rom, error),
                      .recording = record};
    if (!model.rom) return false;
    model.start = start_options(&start, model.rom->cartridge);
    model.start.audio = audio;
    model.console = console_new(model.rom->cartridge, &model.start, error);
    if (snapshot_id && model.console) {
        if (!instance_restore(&model, snapshot.state, error) || !start_agrees(&start, model.console, error)) {
            console_free(model.console);
            model.console = NULL;
        }
    }
    if (save && model.console && instance_take_save(call->service, &model, &call->request->caller, save, error) &&
        record)
        recorder_spoil(&model.recorder, "it started from a stored save");
    bool added = instance_add(call, &model, terms, error);
    recorder_free(&model.recorder);
    return added;
}

static bool list(Call *call, Error *error) {
    return registry_list(call->service->instances, call, instance_describe, error);
}

static bool get(Call *call, Error *error) {
    return registry_get(call->service->instances, call, instance_describe, error);
}

static bool delete_instance(Call *call, Error *error) {
    return registry_delete(call->service->instances, call, error);
}

static bool fork_instance(Call *call, Error *error) {
    Terms terms = {0};
    if (!call_read_body(call, (Param[]){TERMS_PARAMS(&terms), {0}}, error)) return false;
    const Instance *parent = instance_use(call, error);
    if (!parent) return false;
    if (!terms.label) terms.label = parent->resource.label;
    if (!terms.lease) terms.lease = parent->resource.lease;
    Instance model = {.rom = rom_cache_hold_again(parent->rom),
                      .console = console_fork(parent->console, error),
                      .recording = parent->recording,
                      .recorder = parent->recorder,
                      .start = parent->start};
    return instance_add(call, &model, terms, error);
}

static bool reset(Call *call, Error *error) {
    static const char *const KINDS[] = {"soft", "power", NULL};
    int power = false;
    if (!call_read_body(call,
                        (Param[]){{PARAM_CHOICE("kind", &power, KINDS),
                                   .help = "Which button to press: Reset, or Power off and on."},
                                  {0}},
                        error))
        return false;
    Instance *instance = instance_use(call, error);
    if (!instance) return false;
    (power ? console_power : console_reset)(instance->console);
    if (instance->recording) recorder_press(&instance->recorder, power ? INPUT_POWER : INPUT_RESET);
    instance_changed(instance);
    instance_describe(call_reply_object(call, 200), &instance->resource);
    return true;
}

static bool screenshot(Call *call, Error *error) {
    Screenshot shot = SCREENSHOT_DEFAULTS;
    if (!call_read_query(call, (Param[]){SCREENSHOT_PARAMS(&shot), {0}}, error)) return false;
    const Instance *instance = instance_use(call, error);
    return instance && screenshot_reply(call, instance->console, shot, error);
}

typedef struct {
    Instance *instance;
    int space;
    int64_t offset, length;
    bool has_length;
} Range;

static bool read_range(Call *call, Range *range, Error *error) {
    if (!inspect_read_space(call, &range->space, error)) return false;
    if (!(range->instance = instance_use(call, error)) && !call->describing) return false;
    int64_t size = range->instance ? memory_size(range->instance->console, range->space) : ANY_MEMORY_SIZE;
    const Param params[] = {
        {PARAM_OFFSET(&range->offset, size)},
        {PARAM_LENGTH(&range->length, size), .given = &range->has_length},
        {0},
    };
    if (!call_read_query(call, params, error) || !range->instance) return false;
    if (!range->has_length) range->length = size - range->offset;
    return true;
}

static bool get_memory(Call *call, Error *error) {
    Range range = {0};
    return read_range(call, &range, error) &&
           inspect_reply_memory(call, range.instance->console, range.space, range.offset, range.length, error);
}

static bool put_memory(Call *call, Error *error) {
    Range range = {0};
    if (!form_refuse(call, error) || !read_range(call, &range, error)) return false;
    Span data = call->request->body;
    if (range.has_length && (size_t)range.length != data.size)
        return FAIL(error, ERROR_INVALID, "invalid_value", "length is %zu, but the body has %zu bytes.",
                    (size_t)range.length, data.size);
    if (!memory_write(range.instance->console, range.space, range.offset, data, error)) return false;
    if (range.instance->recording && data.size) recorder_spoil(&range.instance->recorder, "its memory was written to");
    instance_changed(range.instance);
    return true;
}

static bool get_state(Call *call, Error *error) {
    bool picture = true, inputs = true;
    const Param params[] = {{PARAM_BOOL("picture", &picture), .help = "Without the last picture the file is smaller."},
                            {PARAM_WITH_INPUTS(&inputs)},
                            {0}};
    if (!call_read_query(call, params, error)) return false;
    const Instance *instance = instance_use(call, error);
    return instance && instance_save(call, instance, picture, inputs, call_reply_bytes(call, TYPE_BYTES), error);
}

static bool get_registers(Call *call, Error *error) {
    const Instance *instance = instance_use(call, error);
    if (instance) registers_write(call_reply_object(call, 200), console_registers(instance->console));
    return instance;
}

static bool put_state(Call *call, Error *error) {
    Instance *instance = instance_use(call, error);
    return instance && form_refuse(call, error) && instance_load(call, instance, call->request->body, error);
}

static bool get_movie(Call *call, Error *error) {
    static const char *const FORMATS[] = {"fm2", "bk2", NULL};
    int format = 0;
    if (!call_read_query(
            call, (Param[]){{PARAM_CHOICE("format", &format, FORMATS), .help = "The movie's format."}, {0}}, error))
        return false;
    const Instance *instance = instance_use(call, error);
    if (!instance) return false;
    if (!instance->recording)
        return FAIL(error, ERROR_CONFLICT, "not_recording",
                    "This instance keeps no inputs. Create it with \"record\": true.");
    Span file;
    const char *game;
    Rom rom;
    ConsoleOptions start = console_options(instance->console); /* a state may have changed them */
    char name[RESOURCE_ID_SIZE + 4];
    snprintf(name, sizeof name, "%s.%s", instance->resource.id, FORMATS[format]);
    call_reply_filename(call, name);
    /* Both formats spell a frame out in a line of text. */
    return call_reserve(call, (size_t)instance->recorder.log.frames * 48, error) &&
           rom_cache_file(call->service->rom_cache, instance->rom->id, &file, &game, &call->scope, error) &&
           rom_parse(&rom, file, error) &&
           recorder_write(&instance->recorder, FORMATS[format], &start, &rom, game, call_reply_bytes(call, TYPE_BYTES),
                          error);
}

const Route INSTANCE_ROUTES[] = {
    {"POST", "/v1/instances/{id}/step", instance_step, READS_BODY},
    {"POST", "/v1/instances", create, READS_BODY},
    {"GET", "/v1/instances", list, READS_QUERY},
    {"GET", "/v1/instances/{id}", get, 0},
    {"DELETE", "/v1/instances/{id}", delete_instance, 0},
    {"POST", "/v1/instances/{id}/fork", fork_instance, READS_BODY | LEAVES_AS_IS},
    {"POST", "/v1/instances/{id}/reset", reset, READS_BODY},
    {"GET", "/v1/instances/{id}/screenshot", screenshot, READS_QUERY},
    {"GET", "/v1/instances/{id}/memory/{space}", get_memory, READS_QUERY},
    {"PUT", "/v1/instances/{id}/memory/{space}", put_memory, READS_QUERY | READS_BODY},
    {"GET", "/v1/instances/{id}/state", get_state, READS_QUERY},
    {"PUT", "/v1/instances/{id}/state", put_state, READS_BODY | READS_FILE},
    {"GET", "/v1/instances/{id}/battery", instance_get_battery, 0},
    {"PUT", "/v1/instances/{id}/battery", instance_put_battery, READS_BODY | READS_FILE},
    {"GET", "/v1/instances/{id}/registers", get_registers, 0},
    {"GET", "/v1/instances/{id}/movie", get_movie, READS_QUERY},
    {0},
};
