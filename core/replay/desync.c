#include "core/replay/desync.h"

#include <inttypes.h>

#include "core/formats/movie/ram_dump.h"

static void compare(Desync *desync, const DesyncSearch *search, const RamDump *dump, const Console *console) {
    Departure now;
    now.frame = desync->last_compared = console_status(console).frame;
    ram_compare(dump->ram, console_ram(console), search->ignored, &now.ram);
    desync->frames_compared++;
    if (!now.ram.count) {
        desync->lasting.ram.count = 0;
        return;
    }
    if (!desync->frames_differing++) desync->first = now;
    if (!desync->lasting.ram.count) desync->lasting = now;
}

bool desync_find(Playback *playback, const DesyncSearch *search, Pace pace, Desync *desync, Error *error) {
    *desync = (Desync){0};
    const Console *console = playback_console(playback);
    RamDump dump;
    if (!ram_dump_open(&dump, search->dump, error)) return false;
    for (int64_t played = 0;;) {
        if (!ram_dump_next(&dump, error)) return false;
        int64_t frame = (int64_t)dump.frame + search->offset;
        if (dump.ended || frame > (int64_t)search->last_frame) break;
        if (frame < 0) continue;
        for (; played < frame; played++) {
            playback_step(playback, false);
            if (!pace_report(pace, (double)played / (double)search->last_frame, error)) return false;
        }
        compare(desync, search, &dump, console);
    }
    return desync->frames_compared ||
           FAIL(error, ERROR_REFUSED, "malformed_dump", "The RAM dump has none of the run's frames, 0 to %" PRIu64 ".",
                search->last_frame);
}
