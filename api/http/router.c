#include "api/http/router.h"

#include <nettle/sha1.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "api/http/fields.h"
#include "api/http/permission.h"
#include "api/http/target.h"
#include "api/service/registry.h"
#include "api/status/metrics.h"
#include "api/work/clock.h"

enum { ALLOW_SIZE = 64 };

/* Where there is no such route, `allow` lists the methods that the path does take. */
static const Route *find_route(const Request *request, size_t *index, Span args[TARGET_ARGS], char allow[ALLOW_SIZE]) {
    const char *method = strcmp(request->method, "HEAD") != 0 ? request->method : "GET";
    for (const Route *const *table = ROUTE_TABLES; *table; table++) {
        for (const Route *route = *table; route->path; route++, ++*index) {
            Span found[TARGET_ARGS] = {0};
            if (!target_match(request->target, route->path, found)) continue;
            if (!strcmp(route->method, method)) return memcpy(args, found, sizeof found), route;
            size_t used = strlen(allow);
            snprintf(allow + used, ALLOW_SIZE - used, "%s%s", used ? ", " : "",
                     strcmp(route->method, "GET") != 0 ? route->method : "GET, HEAD");
        }
    }
    return NULL;
}

static void answer_no_route(const Request *request, const char *allow, Response *response) {
    Error error;
    int length = strcspn(request->target, "?");
    if (length > 200) length = 200;
    if (!*allow) {
        error_format(&error, ERROR_NOT_FOUND, "no_route",
                     "There is nothing at %.*s. /v1/openapi.json lists the routes.", length, request->target);
        response_problem(response, &error);
        return;
    }
    error_format(&error, ERROR_INVALID, "method_not_allowed", "%.*s takes %s, not %.20s.", length, request->target,
                 allow, request->method);
    response_problem_as(response, 405, &error);
    response_header(response, "Allow", "%s", allow);
}

/* curl -d reads a file as lines of text, and without @ sends only its name. */
static void suspect_curl(const Request *request, Error *error) {
    const char *type = request_header(request, "Content-Type");
    Span body = request->body;
    if (error->kind != ERROR_REFUSED || !type || strcmp(type, "application/x-www-form-urlencoded") != 0) return;
    if (!body.size || memchr(body.data, 0, body.size) || memchr(body.data, '\n', body.size)) return;
    size_t used = strlen(error->detail);
    snprintf(error->detail + used, sizeof error->detail - used,
             " With curl, send --data-binary @FILE: -d drops bytes, and without the @ only the name is sent.");
}

/* The routes that take an archive recognise gzip by its first bytes. */
static bool check_encoding(const Request *request, const Route *route, Error *error) {
    const char *encoding = request_header(request, "Content-Encoding");
    if (!encoding || !*encoding || !strcasecmp(encoding, "identity")) return true;
    bool takes_archives = route->flags & READS_FILE && !strcmp(route->method, "POST");
    return (takes_archives && !strcasecmp(encoding, "gzip")) ||
           FAIL(error, ERROR_INVALID, "unsupported_encoding",
                "The body has Content-Encoding: %.40s. Send it as it is, with no encoding.", encoding);
}

static void answer_problem(Response *response, const Error *error) {
    if (error->code && !strcmp(error->code, "unsupported_encoding"))
        response_problem_as(response, 415, error);
    else
        response_problem(response, error);
}

static bool admit(Call *call, const Route *route, const Span args[TARGET_ARGS], Error *error) {
    for (size_t i = 0; i < TARGET_ARGS && args[i].size; i++)
        if (!(call->args[i] = target_decode(args[i], false, &call->scope, error))) return false;
    return permission_check(call->service, &call->request->caller, route, call->args[0], error) &&
           check_encoding(call->request, route, error);
}

static bool run(Call *call, const Route *route, Error *error) {
    bool stray_query = !(route->flags & READS_QUERY) && strchr(call->request->target, '?');
    if (stray_query && !call_read_query(call, NO_PARAMS, error)) return false;
    if (!(route->flags & READS_BODY) && !call_read_body(call, NO_PARAMS, error)) return false;
    if (!route->handler(call, error)) {
        if (route->flags & READS_FILE) suspect_curl(call->request, error);
        return false;
    }
    if (call->json.depth) json_finish(&call->json);
    if (!call->response->body.failed && !strcmp(route->method, "GET")) {
        if (!fields_apply(call, error)) return false;
        if (!call->response->body.failed) response_compress(call->response, call->request);
    }
    return !(call->response->body.failed || call->response->headers.failed) || error_no_memory(error);
}

static void tag(const Request *request, Response *response) {
    struct sha1_ctx sha1;
    uint8_t digest[SHA1_DIGEST_SIZE];
    char etag[2 * sizeof digest + 1];
    sha1_init(&sha1);
    sha1_update(&sha1, response->body.size, response->body.data);
    sha1_digest(&sha1, sizeof digest, digest);
    hex_encode(etag, digest, sizeof digest);
    response_header(response, "ETag", "\"%s\"", etag);
    response_header(response, "Cache-Control", "private, no-cache");
    const char *known = request_header(request, "If-None-Match");
    /* The body stays, as it does for HEAD, since a 304's Content-Length must be the 200's. */
    if (known && (strstr(known, etag) || !strcmp(known, "*"))) response->status = 304;
}

void router_answer(Service *service, const Request *request, Response *response) {
    uint64_t start = clock_now();
    size_t index = 0;
    Span args[TARGET_ARGS] = {0};
    char allow[ALLOW_SIZE] = "";
    *response = (Response){.status = 204};
    const Route *route = find_route(request, &index, args, allow);
    if (route) {
        Call call = {.service = service, .request = request, .response = response};
        if (request->body.size > SMALL_ALLOCATION) call.scope.borrowed = request->body.size;
        Error error = {0};
        bool ok = history_end(&call, admit(&call, route, args, &error) && run(&call, route, &error));
        call_rest(&call);
        scope_close(&call.scope);
        /* Only a GET can be refused this late, since it has changed nothing. */
        if (ok && !strcmp(route->method, "GET") && request_is_for_api(request))
            ok = call_charge_whole_answer(&call, &error);
        if (!ok) answer_problem(response, &error);
        if (route->flags & CACHEABLE && response->status == 200) tag(request, response);
    } else {
        answer_no_route(request, allow, response);
    }
    if (service->keeper) response_header(response, "Famid-Keeps-Consoles", "true");
    if (!response->memory) response->memory = request_memory(service, request);
    budget_recharge(response->memory, &response->charged, response->body.size);
    metrics_request(service->metrics, route ? index : METRICS_NO_ROUTE, response->status, clock_now() - start);
}

bool router_wants_body(Service *service, const Request *request, Response *response) {
    Span args[TARGET_ARGS];
    char allow[ALLOW_SIZE] = "";
    const Route *route = find_route(request, &(size_t){0}, args, allow);
    if (!route) return answer_no_route(request, allow, response), false;
    Call call = {.service = service, .request = request};
    Error error;
    bool wanted = admit(&call, route, args, &error) &&
                  (route->flags & READS_BODY ||
                   FAIL(&error, ERROR_INVALID, "invalid_value", "%s %s takes no body.", route->method, route->path));
    scope_close(&call.scope);
    if (!wanted) answer_problem(response, &error);
    return wanted;
}

Reserve *router_reserve(Service *service, const Request *request, uint64_t *body_limit) {
    *body_limit = service->limits.body;
    Span args[TARGET_ARGS] = {0};
    char allow[ALLOW_SIZE] = "", id[RESOURCE_ID_SIZE] = "";
    const Route *route = find_route(request, &(size_t){0}, args, allow);
    Registry *registry = route && route_changes_thing(route) ? route_registry(service, route) : NULL;
    if (!registry || args[0].size != sizeof id - 1) return NULL;
    memcpy(id, args[0].data, args[0].size);
    Reserve *reserve = registry_reserve(registry, id, &request->caller);
    if (reserve && route->flags & READS_STATE && reserve->state_size > *body_limit) *body_limit = reserve->state_size;
    return reserve;
}
