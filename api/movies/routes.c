/* The routes that look at movie files without a ROM, and store nothing. */
#include <stdio.h>

#include "api/http/form.h"
#include "api/movies/describe.h"
#include "api/movies/desync.h"
#include "api/movies/upload.h"

static bool info(Call *call, Error *error) {
    static const char *const NAMES[] = {"movie", NULL};
    VerifyOptions options = {0};
    FormPart part = {0};
    const Param params[] = {{PARAM_MOVIE_FORMAT("format", &options), .named = "MovieFormat"}, {0}};
    if (!call_read_query(call, params, error) || !form_read(call, NAMES, &part, error)) return false;
    const Trial *trial = upload_open_movie(call, &options, NAMES[0], &part, error);
    if (trial) movie_describe(call_reply_object(call, 200), trial_movie(trial));
    return trial;
}

static bool diff(Call *call, Error *error) {
    static const char *const NAMES[] = {"first", "second", NULL};
    FormPart parts[2] = {0};
    const Trial *trials[2];
    if (!form_read(call, NAMES, parts, error)) return false;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        Error cause;
        trials[i] = upload_open_movie(call, &(VerifyOptions){0}, NAMES[i], &parts[i], &cause);
        if (!trials[i]) return FAIL(error, cause.kind, cause.code, "%s: %s", NAMES[i], cause.detail);
    }
    movie_describe_difference(call_reply_object(call, 200), trial_movie(trials[0]), trial_movie(trials[1]));
    return true;
}

static bool get_script(Call *call, Error *error) {
    Span script;
    if (!desync_script(call->args[0], &script, error)) return false;
    char name[32];
    snprintf(name, sizeof name, "%s.lua", call->args[0]);
    call_reply_filename(call, name);
    bytes_append(call_reply_bytes(call, TYPE_BYTES), script.data, script.size);
    return true;
}

const Route MOVIE_ROUTES[] = {
    {"POST", "/v1/movie-info", info, READS_QUERY | READS_BODY},
    {"POST", "/v1/movie-diff", diff, READS_BODY},
    {"GET", "/v1/ram-dump-scripts/{emulator}", get_script, CACHEABLE},
    {0},
};
