/* Records one track of an NSF as a WAV file, for the route and the command alike. */
#pragma once

#include "api/json/params.h"
#include "core/formats/nsf/nsf.h"

enum { TRACK_MAX_SECONDS = 3600 };

/* What is asked for. Start from {0}. */
typedef struct {
    int64_t track;
    double seconds, fade;
    int region;
    bool has_track, has_seconds, has_fade, has_region;
} TrackRequest;

// clang-format off
#define TRACK_PARAMS(request) \
    {PARAM_INT("track", &(request)->track, 1, UINT8_MAX), .given = &(request)->has_track, .placeholder = "N", \
     .help = "Which track, counted from 1. Default: the file's starting track."}, \
    {PARAM_NUMBER("seconds", &(request)->seconds, 0, TRACK_MAX_SECONDS), .given = &(request)->has_seconds, \
     .placeholder = "S", .help = "The whole length. Default: what the file gives, with its fade, or else 150."}, \
    {PARAM_NUMBER("fade", &(request)->fade, 0, TRACK_MAX_SECONDS), .given = &(request)->has_fade, .placeholder = "S", \
     .help = "Fade out over so many of the last seconds. Default: 0 if the length is given; else the file's, or 5."}, \
    {PARAM_CHOICE("region", &(request)->region, NSF_REGION_NAMES), .given = &(request)->has_region, \
     .placeholder = "ntsc|pal|dendy", .help = "The console to play it on. Default: the one that the file prefers."}
// clang-format on

/* What that comes to. */
typedef struct {
    Span file;
    unsigned track; /* from 0 */
    NsfRegion region;
    size_t samples, fade_samples;
} TrackPlan;

bool track_plan(Span file, const TrackRequest *request, TrackPlan *plan, Error *error);

/* Called before each frame. False stops the recording. */
typedef bool TrackPacer(void *context, Error *error);

/* Writes the WAV file to `out`, which is empty. `go_on` may be NULL. */
bool track_record(const TrackPlan *plan, TrackPacer *go_on, void *context, Bytes *out, Scope *scope, Error *error);
