/* Any requests, to a service that holds the demo game and one instance of it. No answer may be a 500 or malformed
 * JSON, and all that was charged to a limit must come back.
 *
 * The input is requests with a line "~~" between them. One is "METHOD TARGET", header lines, a blank line and the
 * body. $R stands for the ROM's id, $I for the instance's, and $L for the id in the last Location.
 */
#include <string.h>

#include "api/http/router.h"
#include "api/roms/rom_cache.h"
#include "api/service/registry.h"
#include "api/verifications/queue.h"
#include "api/work/clock.h"
#include "tests/fuzz/fuzz.h"

enum { MAX_REQUESTS = 6, MAX_HEADERS = 4 };

static const char NAMES[] = {'R', 'I', 'L'};

typedef struct {
    Service *service;
    char ids[3][ROM_ID_SIZE];
    uint64_t deadline;
} Session;

static bool out_of_patience(const void *session) {
    return clock_now() > ((const Session *)session)->deadline;
}

static void expand(const Session *session, Span text, Bytes *out) {
    bytes_extend(out, 0);
    for (size_t i = 0; i < text.size; i++) {
        const char *name = text.data[i] == '$' && i + 1 < text.size ? memchr(NAMES, text.data[i + 1], 3) : NULL;
        if (name)
            bytes_printf(out, "%s", session->ids[name - NAMES]), i++;
        else
            bytes_append(out, text.data + i, 1);
    }
}

static void check(Session *session, const Response *response) {
    REQUIRE(response->status >= 200 && response->status != 500);
    REQUIRE(response->status < 400 || !strcmp(response->type, "application/problem+json"));
    if (response->type && strstr(response->type, "json")) {
        Scope scope = {0};
        REQUIRE(json_read(bytes_span(&response->body), &DEFAULT_LIMITS, NULL, &scope, NULL));
        scope_close(&scope);
    }
    Header header;
    for (size_t offset = 0; response_next_header(response, &offset, &header);) {
        REQUIRE(!strpbrk(header.value, "\r\n"));
        if (!strcmp(header.name, "Location"))
            snprintf(session->ids[2], ROM_ID_SIZE, "%s", strrchr(header.value, '/') + 1);
    }
}

static void send_request(Session *session, Span text) {
    Bytes expanded = {0};
    expand(session, text, &expanded);
    char *rest = (char *)expanded.data, *end = rest + expanded.size, *line = strsep(&rest, "\n");
    Header headers[MAX_HEADERS];
    Request request = {
        .method = strsep(&line, " "), .headers = headers, .client_left = out_of_patience, .client = session};
    request.target = line ? line : "";
    while (rest && *(line = strsep(&rest, "\n")) && request.header_count < MAX_HEADERS) {
        const char *name = strsep(&line, ":");
        headers[request.header_count++] = (Header){name, line ? line + strspn(line, " ") : ""};
    }
    /* A copy of its own, so that reading one byte too far is seen. */
    size_t size = rest ? end - rest : 0;
    uint8_t *body = malloc(size + !size);
    request.body = (Span){memcpy(body, end - size, size), size};
    Response response;
    router_answer(session->service, &request, &response);
    check(session, &response);
    response_free(&response);
    free(body);
    bytes_free(&expanded);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ServiceOptions options = {.threads = 1, .limits = DEFAULT_LIMITS};
    options.limits.body = KIB(1024);
    options.limits.frames = 20;
    options.limits.instances = 4;
    options.limits.memory = KIB(16384);
    Session session = {.service = service_new(&options, NULL), .deadline = clock_now() + MILLISECONDS(200)};
    Service *service = session.service;
    REQUIRE(service);
    Response stored;
    router_answer(service, &(Request){.method = "POST", .target = "/v1/roms", .body = demo_file()}, &stored);
    check(&session, &stored);
    response_free(&stored);
    memcpy(session.ids[0], session.ids[2], ROM_ID_SIZE);
    static const char CREATE[] = "POST /v1/instances\n\n{\"rom\":\"$R\",\"record\":true}";
    send_request(&session, (Span){(const uint8_t *)CREATE, sizeof CREATE - 1});
    memcpy(session.ids[1], session.ids[2], ROM_ID_SIZE);

    const uint8_t *end = data + size;
    for (unsigned count = 0; data < end && count < MAX_REQUESTS; count++) {
        const uint8_t *stop = memmem(data, end - data, "\n~~\n", 4);
        send_request(&session, (Span){data, (stop ? stop : end) - data});
        data = stop ? stop + 4 : end;
    }
    registry_sweep(service->instances, SWEEP_ALL);
    registry_sweep(service->envs, SWEEP_ALL);
    REQUIRE(queue_length(service->verifications) || (!service->memory.used && !service->consoles.used));
    service_free(service);
    return 0;
}
