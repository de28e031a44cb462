/* A request as it came, and the response to it. Nothing here knows a socket or an HTTP library. */
#pragma once

#include <string.h>

#include "api/service/caller.h"
#include "api/work/reserve.h"

#define TYPE_JSON "application/json"
#define TYPE_BYTES "application/octet-stream"
#define TYPE_SAFETENSORS "application/x-safetensors"
#define TYPE_PNG "image/png"

typedef struct {
    const char *name, *value;
} Header;

typedef struct {
    const char *method;
    const char *target; /* the path and the query, still percent-encoded */
    const Header *headers;
    size_t header_count;
    Span body;
    bool (*client_left)(const void *client); /* may be NULL */
    const void *client;
    Caller caller;
    Reserve *reserve; /* from router_reserve, or NULL */
} Request;

/* The other paths are the dashboard's files, the health checks and the metrics. */
static inline bool request_is_for_api(const Request *request) {
    return !strncmp(request->target, "/v1", strlen("/v1"));
}

/* The first header of that name in any letter case, or NULL. */
const char *request_header(const Request *request, const char *name);

/* A body that is made while it is sent. It is freed with free(). */
typedef struct BodyStream {
    /* Appends what there is, after waiting a moment at most. False at the end. */
    bool (*next)(struct BodyStream *stream, Bytes *out);
    const char *filler; /* means nothing, and keeps a quiet connection open */
} BodyStream;

/* Starts as {0}. */
typedef struct {
    unsigned status;
    const char *type; /* NULL where there is no body */
    Bytes body;
    Bytes headers;  /* each name and each value ends with a zero byte */
    Budget *memory; /* what the body is charged to until it has been sent */
    size_t charged;
    BodyStream *stream; /* in place of the body, or NULL */
} Response;

/* Control characters in the value become spaces, so a user's text cannot start another header. */
void response_header(Response *response, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Steps through the headers. `*offset` starts at zero. */
bool response_next_header(const Response *response, size_t *offset, Header *header);

/* Replaces the response by the error as an RFC 9457 problem. */
void response_problem(Response *response, const Error *error);
void response_problem_as(Response *response, unsigned status, const Error *error);

/* The same problem as JSON text, for a command line. */
void problem_write(Bytes *out, const Error *error);

void response_free(Response *response);
