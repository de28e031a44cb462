#include "api/verifications/tools.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/http/form.h"
#include "api/movies/conversion.h"
#include "api/movies/desync.h"
#include "api/movies/upload.h"
#include "api/movies/video.h"
#include "api/verifications/record.h"
#include "core/formats/rom/archive.h"

typedef struct {
    const Trial *trial;
    const Cartridge *cartridge;
    int64_t last_frame;
} Run;

static bool open_run(Call *call, Run *run, Error *error) {
    Service *service = call->service;
    run->last_frame = -1;
    /* Reading the movie again may take much memory for a moment, so it takes a worker's place. */
    if (!record_check_frame(service, call->args[0], &run->last_frame, &call->scope, error) ||
        !call_wait(call, &service->workers, error))
        return false;
    run->trial = record_trial(service, call->args[0], &run->cartridge, &call->scope, error);
    gate_leave(&service->workers);
    return run->trial;
}

static bool keep_pace(void *call, double progress, Error *error) {
    (void)progress;
    return call_pace(call, error);
}

/* The movie's own name, with another extension. */
static void name_answer(Call *call, const Trial *trial, const char *extension) {
    const char *own = trial->name ? trial->name : call->args[0], *dot = strrchr(own, '.');
    char name[256];
    int length = (int)(dot ? (size_t)(dot - own) : strlen(own));
    snprintf(name, sizeof name, "%.*s.%s", length < 200 ? length : 200, own, extension);
    call_reply_filename(call, name);
}

static const Conversion *convert(Call *call, Run *run, const char *format, Error *error) {
    if (!open_run(call, run, error)) return NULL;
    uint64_t rows = run->trial->movie.rows.frames, frames = run->last_frame;
    if (!call_reserve(call, conversion_footprint(frames > rows ? frames : rows), error)) return NULL;
    return conversion_run(run->trial, run->cartridge, format, (Pace){keep_pace, call}, &call->scope, error);
}

static bool reply_as_sent(Call *call, Error *error) {
    if (!record_check_movie(call->service, call->args[0], &call->scope, error)) return false;
    Rows rows;
    Sql query = SQL("SELECT name, file FROM verification_movies WHERE verification = ?", sql_text(call->args[0]));
    if (!store_read(call->service->store, query, &rows, &call->scope, error)) return false;
    if (!rows.count) return record_missing(call->args[0], error);
    if (rows.values[0].text) call_reply_filename(call, rows.values[0].text);
    bytes_append(call_reply_bytes(call, TYPE_BYTES), rows.values[1].blob.data, rows.values[1].blob.size);
    return true;
}

bool tools_movie(Call *call, Error *error) {
    int format = -1;
    const Param params[] = {{PARAM_CHOICE("format", &format, CONVERSION_FORMATS),
                             .help = "Convert the run to this format. By default, the file is as it was sent."},
                            {0}};
    if (!call_read_query(call, params, error)) return false;
    if (format < 0) return reply_as_sent(call, error);
    Run run;
    const Conversion *conversion = convert(call, &run, CONVERSION_FORMATS[format], error);
    if (!conversion) return false;
    name_answer(call, run.trial, CONVERSION_FORMATS[format]);
    response_header(call->response, "Famid-Ending", "%s", ENDING_NAMES[conversion->ending]);
    bytes_append(call_reply_bytes(call, TYPE_BYTES), conversion->file.data, conversion->file.size);
    return true;
}

bool tools_conversion(Call *call, Error *error) {
    int format = -1;
    const Param params[] = {
        {PARAM_CHOICE("format", &format, CONVERSION_FORMATS), .required = true, .help = "The format to convert to."},
        {0}};
    Run run;
    if (!call_read_query(call, params, error)) return false;
    const Conversion *conversion = convert(call, &run, CONVERSION_FORMATS[format], error);
    if (!conversion) return false;
    Json *json = call_reply_object(call, 200);
    conversion_describe(json, run.trial, CONVERSION_FORMATS[format], conversion);
    json_base64(json, "file", bytes_span(&conversion->file));
    return true;
}

bool tools_desync(Call *call, Error *error) {
    DesyncSearch search = {0};
    Run run;
    if (!call_read_query(call, (Param[]){DESYNC_PARAMS(&search), {0}}, error) || !form_refuse(call, error) ||
        !open_run(call, &run, error))
        return false;
    Span file = call->request->body;
    size_t limit = upload_expansion_limit(call->service);
    if (is_archive(file) && !call_reserve(call, limit, error)) return false;
    search.last_frame = run.last_frame;
    Playback *playback = trial_playback(run.trial, run.cartridge, &call->scope, error);
    Desync desync;
    if (!playback || !desync_open_dump(&search, file, limit, &call->scope, error) ||
        !desync_find(playback, &search, (Pace){keep_pace, call}, &desync, error)) {
        upload_explain_limit(error);
        return false;
    }
    desync_describe(call_reply_object(call, 200), &desync);
    return true;
}

/* ffmpeg writes to a file in memory, which is charged as it grows. */
typedef struct {
    Call *call;
    int file;
    size_t charged;
} Encode;

static bool charge_encode(Encode *encode, size_t *size, Error *error) {
    struct stat status;
    *size = fstat(encode->file, &status) == 0 ? status.st_size : 0;
    if (*size <= encode->charged) return true;
    size_t growth = *size - encode->charged;
    encode->charged = *size;
    return call_reserve(encode->call, 2 * growth, error); /* the answer is a copy */
}

static bool keep_encoding(void *context, double progress, Error *error) {
    Encode *encode = context;
    size_t size;
    return charge_encode(encode, &size, error) && keep_pace(encode->call, progress, error);
}

static bool reply_encode(Encode *encode, Error *error) {
    size_t size;
    if (!charge_encode(encode, &size, error)) return false;
    uint8_t *room = bytes_extend(call_reply_bytes(encode->call, TYPE_BYTES), size);
    if (!room) return error_no_memory(error);
    for (size_t done = 0; done < size;) {
        ssize_t count = pread(encode->file, room + done, size - done, (off_t)done);
        if (count <= 0) return FAIL(error, ERROR_REFUSED, "video_failed", "The encode could not be read back.");
        done += count;
    }
    return true;
}

bool tools_video(Call *call, Error *error) {
    Video video = VIDEO_DEFAULTS;
    int container = 0;
    const Param params[] = {
        {PARAM_CHOICE("container", &container, VIDEO_CONTAINERS), .help = "The kind of file."},
        {PARAM_INT("scale", &video.scale, 1, 8), .help = "Enlarge the pictures."},
        VIDEO_PARAMS(&video),
        {0},
    };
    Run run;
    if (!call_read_query(call, params, error) || !open_run(call, &run, error) ||
        !call_reserve(call, VIDEO_ENCODER_MEMORY * video.scale, error))
        return false;
    Encode encode = {call, memfd_create("encode", MFD_CLOEXEC), 0};
    if (encode.file < 0) return error_no_memory(error);
    video.container = VIDEO_CONTAINERS[container];
    video.file = encode.file;
    video.frames = run.last_frame;
    video.pace = (Pace){keep_encoding, &encode};
    bool ok = video_write(&video, &run.trial->movie, run.cartridge, error) && reply_encode(&encode, error);
    close(encode.file);
    if (ok) name_answer(call, run.trial, video.container);
    return ok;
}
