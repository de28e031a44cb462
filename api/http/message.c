#include "api/http/message.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "api/json/writer.h"

static const unsigned STATUSES[] = {
    [ERROR_NONE] = 500,      [ERROR_INVALID] = 400,     [ERROR_UNAUTHORIZED] = 401, [ERROR_FORBIDDEN] = 403,
    [ERROR_NOT_FOUND] = 404, [ERROR_CONFLICT] = 409,    [ERROR_TOO_LARGE] = 413,    [ERROR_REFUSED] = 422,
    [ERROR_TOO_MANY] = 429,  [ERROR_UNAVAILABLE] = 503, [ERROR_DISK_FULL] = 507,    [ERROR_INTERNAL] = 500,
};

static const char *title(unsigned status) {
    switch (status) {
    case 400: return "Bad Request";
    case 401: return "Unauthorized";
    case 403: return "Forbidden";
    case 404: return "Not Found";
    case 405: return "Method Not Allowed";
    case 409: return "Conflict";
    case 412: return "Precondition Failed";
    case 413: return "Content Too Large";
    case 415: return "Unsupported Media Type";
    case 422: return "Unprocessable Content";
    case 429: return "Too Many Requests";
    case 503: return "Service Unavailable";
    case 507: return "Insufficient Storage";
    default: return "Internal Server Error";
    }
}

const char *request_header(const Request *request, const char *name) {
    for (size_t i = 0; i < request->header_count; i++)
        if (!strcasecmp(request->headers[i].name, name)) return request->headers[i].value;
    return NULL;
}

void response_header(Response *response, const char *name, const char *format, ...) {
    char value[4096];
    va_list args;
    va_start(args, format);
    vsnprintf(value, sizeof value, format, args);
    va_end(args);
    for (char *at = value; *at; at++)
        if (iscntrl((unsigned char)*at)) *at = ' ';
    bytes_append(&response->headers, name, strlen(name) + 1);
    bytes_append(&response->headers, value, strlen(value) + 1);
}

bool response_next_header(const Response *response, size_t *offset, Header *header) {
    if (*offset >= response->headers.size || response->headers.failed) return false;
    header->name = (const char *)response->headers.data + *offset;
    header->value = header->name + strlen(header->name) + 1;
    *offset += strlen(header->name) + strlen(header->value) + 2;
    return true;
}

static void write_problem(Bytes *out, unsigned status, const Error *error) {
    Json json = {.out = out};
    json_object(&json, NULL);
    json_int(&json, "status", status);
    json_text(&json, "title", title(status));
    json_text(&json, "code", error->code ? error->code : "internal_error");
    json_text(&json, "detail", error->detail);
    json_finish(&json);
}

void problem_write(Bytes *out, const Error *error) {
    write_problem(out, STATUSES[error->kind], error);
}

void response_problem_as(Response *response, unsigned status, const Error *error) {
    response_free(response);
    response->status = status;
    response->type = "application/problem+json";
    write_problem(&response->body, status, error);
    if (status == 401) response_header(response, "WWW-Authenticate", "Bearer realm=\"famid\"");
    if (status == 415) response_header(response, "Accept-Encoding", "identity");
    if (status == 503) response_header(response, "Retry-After", "1");
}

void response_problem(Response *response, const Error *error) {
    response_problem_as(response, STATUSES[error->kind], error);
}

void response_free(Response *response) {
    if (response->memory) budget_return(response->memory, response->charged);
    free(response->stream);
    bytes_free(&response->body);
    bytes_free(&response->headers);
    *response = (Response){0};
}
