#include "api/http/call.h"

#include <ctype.h>
#include <inttypes.h>
#include <sched.h>
#include <string.h>
#include <strings.h>

#include "api/http/target.h"
#include "api/work/clock.h"

#define PAUSE_EVERY MICROSECONDS(100)
#define FREE_RUN MILLISECONDS(2)
#define TURN MILLISECONDS(10)
#define LOOK_EVERY MILLISECONDS(5)

/* About what a connection's buffers take anyway. A full daemon can still list what there is to delete. */
#define SMALL_ANSWER KIB(64)

/* Enough for a picture, a console's state or a second of sound. */
#define LARGEST_SPARE_LOAN KIB(512)

/* Returns whether the handler has to go on, to its other table. */
static bool show_table(Call *call, ParamProbe **probe, const Param *params) {
    if (*probe) (*probe)->found(*probe, params);
    *probe = NULL;
    return call->query_probe || call->body_probe;
}

bool call_read_query(Call *call, const Param *params, Error *error) {
    if (call->describing) return show_table(call, &call->query_probe, params);
    const cJSON *query = target_query(call->request->target, &call->scope, error);
    return query && params_read(params, &(ParamValue){query, "", true, &call->scope}, error);
}

bool call_read_json(Call *call, Span text, const char *name, const Param *params, Error *error) {
    static const cJSON EMPTY = {.type = cJSON_Object};
    Service *service = call->service;
    Budget *memory = request_memory(service, call->request);
    const cJSON *json = json_is_blank(text) ? &EMPTY : json_read(text, &service->limits, memory, &call->scope, error);
    return json && params_read(params, &(ParamValue){json, name, false, &call->scope}, error);
}

bool call_read_body(Call *call, const Param *params, Error *error) {
    if (call->describing) return show_table(call, &call->body_probe, params);
    return call_read_json(call, call->request->body, "", params, error);
}

/* Whether the parameters after a media type give it the weight q=0, which means "not this". */
static bool weighs_nothing(const char *at) {
    while (*(at += strcspn(at, ",;")) == ';') {
        at += strspn(at, "; \t");
        if (!strncasecmp(at, "q=0", 3)) return strchr(",; \t", at[3 + strspn(at + 3, ".0")]);
    }
    return false;
}

bool call_accepts(const Call *call, const char *type) {
    size_t length = strlen(type);
    for (const char *at = request_header(call->request, "Accept"); at; at = strchr(at, ',')) {
        at += strspn(at, ", \t");
        if (!strncasecmp(at, type, length) && strchr(",; \t", at[length])) return !weighs_nothing(at);
    }
    return false;
}

static bool may_use_spare_memory(const Call *call, size_t size) {
    return call->owns_resource && call->scope.borrowed + size <= LARGEST_SPARE_LOAN;
}

bool call_reserve(Call *call, size_t size, Error *error) {
    if (size <= SMALL_ALLOCATION) return true;
    Budget *memory = request_memory(call->service, call->request);
    if (!budget_could_hold(memory, call->resource_size + call->scope.borrowed + size, error)) return false;
    return budget_borrow(memory, size, &call->scope, error) ||
           (may_use_spare_memory(call, size) && budget_borrow(&call->service->spare_memory, size, &call->scope, NULL));
}

bool call_charge_answer(Call *call, Error *error) {
    Response *response = call->response;
    size_t size = response->body.size;
    if (size <= SMALL_ANSWER || size <= response->charged) return true;
    response->memory = request_memory(call->service, call->request);
    if (!budget_could_hold(response->memory, call->resource_size + size, error) ||
        !budget_take(response->memory, size - response->charged, error))
        return false;
    response->charged = size;
    return true;
}

bool call_charge_whole_answer(Call *call, Error *error) {
    if (call_charge_answer(call, error)) return true;
    Response *response = call->response;
    Budget *spare = &call->service->spare_memory;
    size_t size = response->body.size;
    if (response->charged || !may_use_spare_memory(call, size) || !budget_take(spare, size, NULL)) return false;
    response->memory = spare;
    response->charged = size;
    return true;
}

bool call_check_frames(const Call *call, uint64_t frames, Error *error) {
    int64_t limit = call->service->limits.frames;
    return frames <= (uint64_t)limit ||
           FAIL(error, ERROR_TOO_LARGE, "frames_limit",
                "The request asks for %" PRIu64 " frames, and the limit is %" PRId64 " (--max-frames).", frames, limit);
}

bool call_wanted(const Call *call, Error *error) {
    const Request *request = call->request;
    if (call->deleted && *call->deleted)
        return FAIL(error, ERROR_NOT_FOUND, "deleted", "%.64s was deleted before this request was done.",
                    call->args[0]);
    if (call->service->stopping) return FAIL(error, ERROR_UNAVAILABLE, "shutting_down", "The server is shutting down.");
    if (request->client_left && request->client_left(request->client))
        return FAIL(error, ERROR_INVALID, "client_left",
                    "The client closed its connection before the answer was ready.");
    return true;
}

typedef struct {
    const Call *call;
    Error *error;
} Waiting;

static bool give_up(const void *context) {
    const Waiting *waiting = context;
    return !call_wanted(waiting->call, waiting->error);
}

bool call_wait(Call *call, Gate *gate, Error *error) {
    return gate_enter(gate, give_up, &(Waiting){call, error});
}

void call_rest(Call *call) {
    if (!call->has_worker) return;
    gate_leave(&call->service->workers);
    parallel_leave(call->service->parallel);
    call->has_worker = false;
}

bool call_pace(Call *call, Error *error) {
    uint64_t now = clock_now();
    if (now < call->next_pause) return true;
    if (!call->next_pause) {
        call->turn_end = call->next_look = now + FREE_RUN;
    } else if (now >= call->turn_end) {
        call_rest(call);
        if (!(call->has_worker = call_wait(call, &call->service->workers, error))) return false;
        parallel_enter(call->service->parallel);
        now = clock_now();
        call->turn_end = now + TURN;
    } else if (call->has_worker) {
        /* The kernel would leave a thread that has just been woken waiting for the rest of this one's slice. */
        sched_yield();
    }
    call->next_pause = now + PAUSE_EVERY;
    if (now < call->next_look) return true;
    call->next_look = now + LOOK_EVERY;
    return call_wanted(call, error);
}

Json *call_reply_object(Call *call, unsigned status) {
    call->json = (Json){.out = call_reply_bytes(call, TYPE_JSON)};
    call->response->status = status;
    json_object(&call->json, NULL);
    return &call->json;
}

Json *call_reply_located(Call *call, unsigned status, const char *collection, const char *id) {
    response_header(call->response, "Location", "%s/%s", collection, id);
    return call_reply_object(call, status);
}

Bytes *call_reply_bytes(Call *call, const char *type) {
    call->response->status = 200;
    call->response->type = type;
    return &call->response->body;
}

/* RFC 6266: plain ASCII for the clients that read no more, and the real name percent-encoded. */
void call_reply_filename(Call *call, const char *name) {
    char plain[256] = "", encoded[3 * sizeof plain] = "", *end = encoded;
    size_t length = strnlen(name, sizeof plain - 1);
    while (length && (name[length] & 0xC0) == 0x80) length--; /* a long name is cut between characters */
    for (size_t i = 0; i < length; i++) {
        uint8_t byte = name[i];
        plain[i] = byte < ' ' || byte > '~' || strchr("\"\\/%", byte) ? '_' : byte;
        if (isalnum(byte) || strchr(".-_", byte)) {
            *end++ = byte;
        } else {
            *end++ = '%';
            hex_encode(end, &byte, 1);
            end += 2;
        }
    }
    response_header(call->response, "Content-Disposition", "attachment; filename=\"%s\"; filename*=UTF-8''%s", plain,
                    encoded);
}
