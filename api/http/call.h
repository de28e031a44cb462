/* One request on its way through a handler.
 *
 *     static bool get_thing(Call *call, Error *error) {
 *         int64_t size = 1;
 *         if (!call_read_query(call, (Param[]){{PARAM_INT("size", &size, 1, 8)}, {0}}, error)) return false;
 *         json_int(call_reply_object(call, 200), "size", size);
 *         return true;
 *     }
 *     const Route THING_ROUTES[] = {{"GET", "/v1/things/{id}", get_thing, READS_QUERY}, {0}};
 *
 * A handler runs on its connection's own thread, so it may block. If it returns false, the error is the answer and
 * it has changed nothing. Whatever it leaves in `scope` is let go when it returns, before the answer is sent.
 *
 * A handler reads its query and its JSON body before it does anything else, because that is how the OpenAPI document
 * learns its fields: the handler is called with `describing` set and an empty service, and the last of the two reads
 * returns false. Where a range depends on a resource, registry_use gives NULL then, and the table states the widest.
 */
#pragma once

#include "api/http/message.h"
#include "api/json/params.h"
#include "api/json/writer.h"
#include "api/service/service.h"

typedef struct Call {
    Service *service;
    const Request *request;
    Response *response;
    const char *args[2]; /* what stood for the path's {names}, in order, decoded */
    Scope scope;
    const atomic_bool *deleted; /* of the resource that the call is using, or NULL */
    size_t resource_size;       /* the memory that the resource holds, which no request to it can have */
    bool owns_resource;         /* the caller may change it */
    bool describing;

    /* Not for handlers. */
    ParamProbe *query_probe, *body_probe; /* while describing, those that are still to be shown a table */
    Json json;
    struct Resource *turn; /* whose turn the call has: see registry_use */
    struct Past *past;     /* see api/keep/history.h */
    uint64_t next_pause, turn_end, next_look;
    bool has_worker;
} Call;

typedef bool Handler(Call *call, Error *error);

/* Without the first two, the router refuses any query, and any body but an empty object. */
enum {
    READS_QUERY = 1,
    READS_BODY = 2,
    CACHEABLE = 4,     /* gets an ETag, and 304 for If-None-Match */
    READS_FILE = 8,    /* a refusal says so if the body looks spoiled by the way that it was sent */
    LEAVES_AS_IS = 16, /* does not change the thing in its path, which can therefore be anyone's: see permission.h */
    READS_STATE = 32,  /* the body may exceed --max-body, up to the `state_size` of the thing's Reserve */
};

typedef struct {
    const char *method, *path;
    Handler *handler;
    unsigned flags;
} Route;

bool call_read_query(Call *call, const Param *params, Error *error);

/* Reads the body as a JSON object. An empty body is an empty object. */
bool call_read_body(Call *call, const Param *params, Error *error);

/* The same for other text, such as a form's part. Messages call it `name`. */
bool call_read_json(Call *call, Span text, const char *name, const Param *params, Error *error);

/* Whether the Accept header names this media type. Wildcards do not count. */
bool call_accepts(const Call *call, const char *type);

/* Charges memory to --max-memory until the handler returns. Call it before making something large. When that is
 * full, a call on the caller's own instance or environment can still have a little of the service's spare memory. */
bool call_reserve(Call *call, size_t size, Error *error);

/* Charges what has been written of the answer until it is sent, unless that is little. */
bool call_charge_answer(Call *call, Error *error);

/* The same for the router, once the answer is complete. It may use the spare memory, as call_reserve does. */
bool call_charge_whole_answer(Call *call, Error *error);

/* Where a request's body, its working memory and its answer are charged. */
static inline Budget *request_memory(Service *service, const Request *request) {
    return request->reserve ? &request->reserve->memory : &service->memory;
}

/* Refuses more frames than one console may run in one request. */
bool call_check_frames(const Call *call, uint64_t frames, Error *error);

/* Call this between the frames of anything that may last over a millisecond; it costs a look at the clock. It lets
 * other threads in, and has long calls take turns on the --threads workers. False means stop: the client has left,
 * the resource is deleted, or the service is closing. */
bool call_pace(Call *call, Error *error);

/* Only the question that call_pace asks, for a handler that is waiting for something else. */
bool call_wanted(const Call *call, Error *error);

/* Waits for a place in the gate, for as long as the call is wanted. */
bool call_wait(Call *call, Gate *gate, Error *error);

/* Gives up the call's worker, if it has one. The router does this after the handler. */
void call_rest(Call *call);

/* Begins a JSON answer with its top object open. The router closes whatever is left open. */
Json *call_reply_object(Call *call, unsigned status);

/* The same, with the Location `collection`/`id`. */
Json *call_reply_located(Call *call, unsigned status, const char *collection, const char *id);

/* Begins a 200 answer, and returns its body to append to. `type` is a literal. A handler that begins none gives 204. */
Bytes *call_reply_bytes(Call *call, const char *type);

/* Has a browser save the answer under that name. */
void call_reply_filename(Call *call, const char *name);
