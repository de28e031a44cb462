#include "api/verifications/frames.h"

#include "api/console/inspect.h"
#include "api/console/instructions.h"
#include "api/picture/screenshot.h"
#include "api/verifications/record.h"
#include "core/formats/movie/rerecord.h"
#include "core/formats/state/state.h"
#include "core/machine/console/memory.h"

#define PARAM_FRAME(frame)                                                                                         \
    PARAM_INT("frame", frame, 0, MOVIE_MAX_FRAMES + MAX_EXTRA_FRAMES),                                             \
        .help = "After so many of the movie's rows (for R08, frames); 0 is power-on. It may reach into the extra " \
                "frames. By default the run's last."

enum { LAST_FRAME = -1 };

/* The trace, which may be NULL, is of that frame alone. */
static const Playback *play_to(Call *call, int64_t frame, Trace *trace, Error *error) {
    /* Reading the movie again may take much memory for a moment, so it takes a worker's place. */
    if (!call_wait(call, &call->service->workers, error)) return NULL;
    Playback *playback = record_seek(call->service, call->args[0], &frame, &call->scope, error);
    gate_leave(&call->service->workers);
    if (!playback) return NULL;
    for (int64_t played = console_status(playback_console(playback)).frame; played < frame; played++) {
        if (!call_pace(call, error)) return NULL;
        if (played + 1 == frame) playback_trace(playback, trace);
        playback_step(playback, played + 1 == frame);
    }
    return playback;
}

static const Console *console_at(Call *call, int64_t frame, Error *error) {
    const Playback *playback = play_to(call, frame, NULL, error);
    return playback ? playback_console(playback) : NULL;
}

bool frames_screenshot(Call *call, Error *error) {
    int64_t frame = LAST_FRAME;
    Screenshot shot = SCREENSHOT_DEFAULTS;
    if (!call_read_query(call, (Param[]){{PARAM_FRAME(&frame)}, SCREENSHOT_PARAMS(&shot), {0}}, error)) return false;
    const Console *console = console_at(call, frame, error);
    return console && screenshot_reply(call, console, shot, error);
}

bool frames_memory(Call *call, Error *error) {
    int space = 0;
    if (!inspect_read_space(call, &space, error)) return false;
    int64_t frame = LAST_FRAME, offset = 0, length = -1;
    const Param params[] = {
        {PARAM_FRAME(&frame)},
        {PARAM_OFFSET(&offset, ANY_MEMORY_SIZE)},
        {PARAM_LENGTH(&length, ANY_MEMORY_SIZE)},
        {0},
    };
    const Console *console = call_read_query(call, params, error) ? console_at(call, frame, error) : NULL;
    if (!console) return false;
    int64_t size = memory_size(console, space);
    if (offset > size || length > size - offset)
        return FAIL(error, ERROR_INVALID, "invalid_value", "offset and length must stay within the %zu bytes of %s.",
                    (size_t)size, MEMORY_SPACES[space]);
    if (length < 0) length = size - offset;
    return inspect_reply_memory(call, console, space, offset, length, error);
}

bool frames_state(Call *call, Error *error) {
    int64_t frame = LAST_FRAME;
    bool inputs = true;
    if (!call_read_query(call, (Param[]){{PARAM_FRAME(&frame)}, {PARAM_WITH_INPUTS(&inputs)}, {0}}, error))
        return false;
    const Playback *playback = play_to(call, frame, NULL, error);
    if (!playback) return false;
    Bytes *state = call_reply_bytes(call, TYPE_BYTES);
    Recorder recorder = {0};
    bool ok = state_save(playback_console(playback), true, state, error) &&
              (!inputs || (playback_recording(playback, &recorder, error) && rerecord_attach(&recorder, state, error)));
    recorder_free(&recorder);
    return ok;
}

bool frames_registers(Call *call, Error *error) {
    int64_t frame = LAST_FRAME;
    if (!call_read_query(call, (Param[]){{PARAM_FRAME(&frame)}, {0}}, error)) return false;
    const Console *console = console_at(call, frame, error);
    if (console) registers_write(call_reply_object(call, 200), console_registers(console));
    return console;
}

bool frames_instructions(Call *call, Error *error) {
    int64_t frame = LAST_FRAME;
    TraceOptions options = TRACE_DEFAULTS;
    if (!call_read_query(call, (Param[]){{PARAM_FRAME(&frame)}, TRACE_PARAMS(&options), {0}}, error) ||
        !call_reserve(call, options.limit * TRACED_COST, error))
        return false;
    Trace *trace = instructions_prepare(&options, &call->scope, error);
    if (!trace || !play_to(call, frame, trace, error)) return false;
    instructions_write(call_reply_object(call, 200), trace);
    return true;
}
