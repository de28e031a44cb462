/* /v1/roms/{id}/wav. */
#include "api/http/call.h"
#include "api/music/track.h"
#include "api/music/wav.h"
#include "api/roms/rom_cache.h"

static bool pace(void *call, Error *error) {
    return call_pace(call, error);
}

static bool get_wav(Call *call, Error *error) {
    TrackRequest request = {0};
    TrackPlan plan;
    Span file;
    const char *name;
    Scope *scope = &call->scope;
    if (!call_read_query(call, (Param[]){TRACK_PARAMS(&request), {0}}, error) ||
        !rom_cache_file(call->service->rom_cache, call->args[0], &file, &name, scope, error) ||
        !track_plan(file, &request, &plan, error))
        return false;
    Bytes *wav_name = scope_bytes(scope, error);
    if (!wav_name ||
        !call_check_frames(call, plan.samples * (plan.region == NSF_NTSC ? 60 : 50) / SAMPLE_RATE, error) ||
        !call_reserve(call, plan.samples * WAV_SAMPLE_SIZE, error) ||
        !track_record(&plan, pace, call, call_reply_bytes(call, "audio/wav"), scope, error))
        return false;
    bytes_printf(wav_name, "%.*s %02u.wav", (int)rom_stem_length(name), name, plan.track + 1);
    if (wav_name->failed) return error_no_memory(error);
    call_reply_filename(call, (const char *)wav_name->data);
    return true;
}

const Route MUSIC_ROUTES[] = {{"GET", "/v1/roms/{id}/wav", get_wav, READS_QUERY}, {0}};
