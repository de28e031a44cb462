/* POST /v1/instances/{id}/step. A step happens whole or not at all. */
#include "api/console/goal.h"
#include "api/console/inspect.h"
#include "api/console/instructions.h"
#include "api/instances/instance.h"
#include "api/picture/screenshot.h"
#include "api/status/metrics.h"
#include "api/work/owned.h"

/* The two hashes come first in both lists. */
static const char *const INCLUDES[] = {"frame_sha1", "ram_sha1", "ram", "screenshot", "audio", "registers", NULL};
static const char *const TRACES[] = {"frame_sha1", "ram_sha1", "lag", NULL};
enum {
    FRAME_SHA1 = 1,
    RAM_SHA1 = 2,
    INCLUDE_RAM = 4,
    INCLUDE_SCREENSHOT = 8,
    INCLUDE_AUDIO = 16,
    INCLUDE_REGISTERS = 32
};
enum { TRACE_LAG = 4 };

static void (*const HASHES[])(const Console *console, uint8_t digest[20]) = {inspect_frame_sha1, inspect_ram_sha1};

enum {
    SHORT_STEP = 16, /* frames that are over sooner than they could be called off */
    /* The bytes that one frame adds, first to a buffer and then to the answer. */
    TRACE_COST = 2 * (2 * 43 + 6),
    AUDIO_COST = 5 * SAMPLE_RATE / 50,
};

typedef struct {
    int64_t frames;
    Input input;
    InputList inputs;
    unsigned include, trace;
    bool tracing;
    Json traces[COUNT_OF(TRACES) - 1];
    Bytes *audio;
    Goal until;
    bool until_met, lists_instructions;
    TraceOptions listing;
    Trace *instructions;
} Step;

static bool read_step(Call *call, Step *step, Error *error) {
    bool has_frames = false, has_input = false;
    const Param listing[] = {TRACE_PARAMS(&step->listing), {0}};
    const Param params[] = {
        {PARAM_INT("frames", &step->frames, 0, INT64_MAX), .given = &has_frames,
         .help = "By default 1, or 36,000 with `until`. More than --max-frames is a 413."},
        {PARAM_INPUT("input", &step->input), .given = &has_input, .help = "Held for all the frames."},
        {PARAM_INPUTS("inputs", &step->inputs), .help = "One a frame, in place of `frames` and `input`."},
        {PARAM_FLAGS("include", &step->include, INCLUDES), .help = "Fields to add to the answer."},
        {PARAM_FLAGS("trace", &step->trace, TRACES), .given = &step->tracing,
         .help = "Values to give for every frame."},
        {PARAM_GOAL("until", &step->until), .help = "Stop after the first frame at whose end all of these hold."},
        {PARAM_OBJECT("instructions", listing), .given = &step->lists_instructions,
         .help = "List the instructions that the CPU runs. The step is much slower meanwhile."},
        {0},
    };
    if (!call_read_body(call, params, error)) return false;
    if (step->inputs.items && (has_frames || has_input))
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "inputs gives one input a frame, so it cannot go together with %s.",
                    has_frames ? "frames" : "input");
    int64_t most = call->service->limits.frames;
    if (step->until.count && !has_frames) step->frames = most < UNTIL_FRAMES ? most : UNTIL_FRAMES;
    if (step->inputs.items) step->frames = step->inputs.count;
    return call_check_frames(call, step->frames, error);
}

static bool make_buffers(Call *call, Step *step, Error *error) {
    size_t cost = (step->trace ? TRACE_COST : 0) + (step->include & INCLUDE_AUDIO ? AUDIO_COST : 0);
    if (cost && !call_reserve(call, cost * step->frames, error)) return false;
    if (step->lists_instructions && !(call_reserve(call, step->listing.limit * TRACED_COST, error) &&
                                      (step->instructions = instructions_prepare(&step->listing, &call->scope, error))))
        return false;
    for (size_t i = 0; TRACES[i]; i++) {
        if (!(step->trace >> i & 1)) continue;
        if (!(step->traces[i].out = scope_bytes(&call->scope, error))) return false;
        json_array(&step->traces[i], NULL);
    }
    return !(step->include & INCLUDE_AUDIO) || (step->audio = scope_bytes(&call->scope, error));
}

static void write_hash(Json *json, const char *key, size_t which, const Console *console) {
    uint8_t digest[20];
    HASHES[which](console, digest);
    json_hex(json, key, digest, sizeof digest);
}

static Input input_at(const Step *step, int64_t frame) {
    return step->inputs.items ? step->inputs.items[frame] : step->input;
}

static void run_frame(Step *step, Console *console, int64_t frame) {
    bool may_be_last = step->until.count || frame == step->frames - 1;
    console_run_frame(console, input_at(step, frame), may_be_last || step->trace & FRAME_SHA1);
    step->until_met = step->until.count && goal_holds(console, &step->until);
    if (step->until_met) step->frames = frame + 1;
    for (size_t i = 0; i < COUNT_OF(HASHES); i++)
        if (step->trace >> i & 1) write_hash(&step->traces[i], NULL, i, console);
    if (step->trace & TRACE_LAG) json_bool(&step->traces[2], NULL, console_status(console).lagged);
    if (step->audio) inspect_append_audio(console, step->audio);
}

static bool run(Call *call, Step *step, Console *console, Error *error) {
    Console *before = NULL;
    if (step->frames > SHORT_STEP && !(before = scope_console(&call->scope, console_fork(console, error), error)))
        return false;
    for (int64_t frame = 0; frame < step->frames; frame++) {
        if (before && !call_pace(call, error)) {
            console_copy(console, before);
            return false;
        }
        run_frame(step, console, frame);
    }
    return true;
}

static bool answer(Call *call, Step *step, const Console *console, Error *error) {
    Json *json = call_reply_object(call, 200);
    inspect_write_status(json, console_status(console));
    for (size_t i = 0; i < COUNT_OF(HASHES); i++)
        if (step->include >> i & 1) write_hash(json, INCLUDES[i], i, console);
    if (step->until.count) {
        json_bool(json, "until_met", step->until_met);
        json_int(json, "frames_run", step->frames);
    }
    if (step->include & INCLUDE_REGISTERS) {
        json_object(json, "registers");
        registers_write(json, console_registers(console));
        json_end(json);
    }
    if (step->instructions) instructions_write(json, step->instructions);
    if (step->include & INCLUDE_RAM) json_base64(json, "ram", (Span){console_ram(console), RAM_SIZE});
    if (step->include & INCLUDE_SCREENSHOT) {
        Bytes *png = scope_bytes(&call->scope, error);
        if (!png || !screenshot_write(console, SCREENSHOT_DEFAULTS, png, error)) return false;
        json_base64(json, "screenshot", bytes_span(png));
    }
    if (step->audio) {
        if (step->audio->failed) return error_no_memory(error);
        json_base64(json, "audio", bytes_span(step->audio));
        json_int(json, "sample_rate", SAMPLE_RATE);
    }
    if (step->tracing) json_object(json, "trace");
    for (size_t i = 0; TRACES[i]; i++) {
        if (!step->traces[i].out) continue;
        json_end(&step->traces[i]);
        if (step->traces[i].out->failed) return error_no_memory(error);
        json_raw(json, TRACES[i], bytes_span(step->traces[i].out));
    }
    return true;
}

bool instance_step(Call *call, Error *error) {
    Step step = {.frames = 1, .listing = TRACE_DEFAULTS};
    if (!read_step(call, &step, error)) return false;
    Instance *instance = instance_use(call, error);
    if (!instance) return false;
    if (step.include & INCLUDE_AUDIO && !instance->start.audio)
        return FAIL(error, ERROR_CONFLICT, "audio_off",
                    "include names audio, but this instance makes none. Create it with \"audio\": true.");
    if (!console_check_inputs(instance->console, &step.input, 1, error) ||
        !console_check_inputs(instance->console, step.inputs.items, step.inputs.count, error))
        return false;
    size_t growth = (step.inputs.count + 1) * INPUT_RUN_MAX;
    if (instance->recording && !budget_has_room(&call->service->memory, growth, error)) return false;
    if (!make_buffers(call, &step, error)) return false;
    console_trace(instance->console, step.instructions);
    bool ran = run(call, &step, instance->console, error);
    console_trace(instance->console, NULL);
    if (!ran) return false;
    for (int64_t frame = 0; instance->recording && frame < step.frames; frame++)
        recorder_frame(&instance->recorder, input_at(&step, frame));
    instance_changed(instance);
    metrics_frames(call->service->metrics, step.frames);
    return answer(call, &step, instance->console, error);
}
