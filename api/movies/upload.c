#include "api/movies/upload.h"

#include <stdio.h>
#include <string.h>

enum { MAX_NAME = 255 };

/* A small archive can expand to a lot, so only as many are opened at once as there are workers. */
Trial *upload_open_movie(Call *call, const VerifyOptions *options, const char *name, const FormPart *part,
                         Error *error) {
    Service *service = call->service;
    if (!part->given) {
        error_format(error, ERROR_INVALID, "missing_field", "The form needs a part called %s.", name);
        return NULL;
    }
    if (part->filename && strlen(part->filename) > MAX_NAME) {
        error_format(error, ERROR_INVALID, "invalid_value", "The movie's file name has more than %d bytes.", MAX_NAME);
        return NULL;
    }
    if (!call_wait(call, &service->workers, error)) return NULL;
    Trial *trial =
        trial_open(options, part->data, part->filename, upload_expansion_limit(service), &call->scope, error);
    gate_leave(&service->workers);
    if (!trial) upload_explain_limit(error);
    return trial;
}

size_t upload_expansion_limit(const Service *service) {
    size_t share = service->memory.limit / (4 * (size_t)service->threads), body = service->limits.body;
    return share < body ? share : body;
}

void upload_explain_limit(Error *error) {
    if (error->kind != ERROR_TOO_LARGE || strcmp(error->code, "archive_too_large") != 0) return;
    size_t used = strlen(error->detail);
    snprintf(error->detail + used, sizeof error->detail - used,
             " That is --max-memory divided by 4 times --threads, or --max-body if that is less.");
}
