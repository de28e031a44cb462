/* The routes about the service itself, and the dashboard's files. */
#include <stdio.h>
#include <string.h>

#include "api/http/call.h"
#include "api/openapi/document.h"
#include "api/service/events.h"
#include "api/status/metrics.h"

static const struct {
    const char *ending, *type;
} PAGE_TYPES[] = {
    {".html", "text/html; charset=utf-8"},
    {".css", "text/css; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".svg", "image/svg+xml"},
    {".json", TYPE_JSON},
    {".png", TYPE_PNG},
};

/* Nothing inline and nothing from elsewhere. With no Trusted Types policy, no script can turn text into markup. */
static const char PAGE_POLICY[] = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; "
                                  "media-src blob:; "
                                  "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
                                  "require-trusted-types-for 'script'; trusted-types 'none'";

static bool health(Call *call, Error *error) {
    (void)error;
    Json *json = call_reply_object(call, 200);
    json_text(json, "status", "ok");
    json_text(json, "version", FAMID_VERSION);
    json_bool(json, "token_required", call->service->token_required);
    return true;
}

static bool readiness(Call *call, Error *error) {
    Error cause;
    if (!store_ready(call->service->store, &cause))
        return FAIL(error, ERROR_UNAVAILABLE, "not_ready", "Writes fail. %.900s", cause.detail);
    json_text(call_reply_object(call, 200), "status", "ready");
    return true;
}

static bool metrics(Call *call, Error *error) {
    (void)error;
    metrics_write(call->service, call_reply_bytes(call, "text/plain; version=0.0.4; charset=utf-8"));
    return true;
}

static bool openapi(Call *call, Error *error) {
    return openapi_write(call_reply_bytes(call, TYPE_JSON), error);
}

static const char *page_type(const char *name) {
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < COUNT_OF(PAGE_TYPES); i++)
        if (!strcmp(ending, PAGE_TYPES[i].ending)) return PAGE_TYPES[i].type;
    return TYPE_BYTES;
}

/* Any query is the page's own business. */
static bool page(Call *call, Error *error) {
    char name[128] = "index.html";
    if (call->args[1])
        snprintf(name, sizeof name, "%s/%s", call->args[0], call->args[1]);
    else if (call->args[0])
        snprintf(name, sizeof name, "%s", call->args[0]);
    const EmbeddedFile *file = call->service->pages;
    while (file && file->name && strcmp(file->name, name) != 0) file++;
    if (!file || !file->name) return FAIL(error, ERROR_NOT_FOUND, "not_found", "The dashboard has no %.80s.", name);
    bytes_append(call_reply_bytes(call, page_type(name)), file->start, embedded_span(file).size);
    response_header(call->response, "Content-Security-Policy", "%s", PAGE_POLICY);
    return true;
}

const Route STATUS_ROUTES[] = {
    {"GET", "/healthz", health, 0},
    {"GET", "/readyz", readiness, 0},
    {"GET", "/metrics", metrics, 0},
    {"GET", "/v1/events", events_listen, 0},
    {"GET", "/v1/openapi.json", openapi, CACHEABLE},
    {"GET", "/", page, READS_QUERY | CACHEABLE},
    {"GET", "/dashboard/{file}", page, READS_QUERY | CACHEABLE},
    {"GET", "/dashboard/{folder}/{file}", page, READS_QUERY | CACHEABLE},
    {0},
};
