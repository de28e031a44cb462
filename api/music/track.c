#include "api/music/track.h"

#include <inttypes.h>

#include "api/console/inspect.h"
#include "api/music/wav.h"
#include "api/work/owned.h"
#include "core/formats/rom/load.h"

enum { DEFAULT_SECONDS = 150, DEFAULT_FADE = 5 };

static size_t samples_in(double seconds) {
    return (size_t)((seconds < TRACK_MAX_SECONDS ? seconds : TRACK_MAX_SECONDS) * SAMPLE_RATE + 0.5);
}

static void plan_length(const NsfTrack *track, const TrackRequest *request, TrackPlan *plan) {
    double fade = request->has_seconds ? 0 : track->fade >= 0 ? track->fade / 1000.0 : DEFAULT_FADE;
    if (request->has_fade) fade = request->fade;
    double seconds = track->length >= 0 ? track->length / 1000.0 + fade : DEFAULT_SECONDS;
    plan->samples = samples_in(request->has_seconds ? request->seconds : seconds);
    plan->fade_samples = samples_in(fade);
}

bool track_plan(Span file, const TrackRequest *request, TrackPlan *plan, Error *error) {
    Nsf nsf;
    if (!nsf_parse(&nsf, file, error)) return false;
    if (request->has_track && request->track > nsf.tracks)
        return FAIL(error, ERROR_INVALID, "invalid_value", "track must be from 1 to %u for this NSF, not %" PRId64 ".",
                    nsf.tracks, request->track);
    *plan = (TrackPlan){
        .file = file,
        .track = request->has_track ? request->track - 1 : nsf.settings.first_track,
        .region = request->has_region ? (NsfRegion)request->region : nsf.region,
    };
    NsfTrack track = nsf_track(&nsf, plan->track);
    plan_length(&track, request, plan);
    if (request->has_fade && plan->fade_samples > plan->samples)
        return FAIL(error, ERROR_INVALID, "invalid_value", "fade must not be longer than the track's %g seconds.",
                    (double)plan->samples / SAMPLE_RATE);
    return true;
}

static void fade_out(const TrackPlan *plan, Bytes *file) {
    for (size_t left = 0; left < plan->fade_samples && left < plan->samples; left++) {
        uint8_t *sample = file->data + file->size - (left + 1) * WAV_SAMPLE_SIZE;
        int64_t level = (int16_t)read_le(sample, WAV_SAMPLE_SIZE);
        write_le(sample, level * (int64_t)left / (int64_t)plan->fade_samples, WAV_SAMPLE_SIZE);
    }
}

bool track_record(const TrackPlan *plan, TrackPacer *go_on, void *context, Bytes *out, Scope *scope, Error *error) {
    const Cartridge *cartridge = scope_cartridge(scope, cartridge_load(plan->file, error), error);
    if (!cartridge) return false;
    ConsoleOptions options = console_defaults(cartridge);
    options.region = nsf_console_region(plan->region);
    options.audio = true;
    Console *console = scope_console(scope, console_new(cartridge, &options, error), error);
    if (!console) return false;
    nsf_player_select(console, plan->track);

    size_t size = WAV_HEADER_SIZE + plan->samples * WAV_SAMPLE_SIZE;
    bytes_extend(out, WAV_HEADER_SIZE);
    while (out->size < size && !out->failed) {
        if (go_on && !go_on(context, error)) return false;
        console_run_frame(console, 0, false);
        inspect_append_audio(console, out);
    }
    if (out->failed) return error_no_memory(error);
    out->size = size;
    fade_out(plan, out);
    wav_finish(out);
    return true;
}
