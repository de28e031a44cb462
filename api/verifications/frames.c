#include "api/verifications/frames.h"

#include "api/console/inspect.h"
#include "api/picture/screenshot.h"
#include "api/verifications/record.h"
#include "core/formats/state/state.h"
#include "core/machine/console/memory.h"

#define PARAM_FRAME(frame)                                                                                         \
    PARAM_INT("frame", frame, 0, MOVIE_MAX_FRAMES + MAX_EXTRA_FRAMES),                                             \
        .help = "After so many of the movie's rows (for R08, frames); 0 is power-on. It may reach into the extra " \
                "frames. By default the run's last."

enum { LAST_FRAME = -1 };

static const Console *console_at(Call *call, int64_t frame, Error *error) {
    /* Reading the movie again may take much memory for a moment, so it takes a worker's place. */
    if (!call_wait(call, &call->service->workers, error)) return NULL;
    Playback *playback = record_seek(call->service, call->args[0], &frame, &call->scope, error);
    gate_leave(&call->service->workers);
    if (!playback) return NULL;
    const Console *console = playback_console(playback);
    for (int64_t played = console_status(console).frame; played < frame; played++) {
        if (!call_pace(call, error)) return NULL;
        playback_step(playback, played + 1 == frame);
    }
    return console;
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
    if (!call_read_query(call, (Param[]){{PARAM_FRAME(&frame)}, {0}}, error)) return false;
    const Console *console = console_at(call, frame, error);
    return console && state_save(console, true, call_reply_bytes(call, TYPE_BYTES), error);
}
