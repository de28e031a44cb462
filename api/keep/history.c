#include "api/keep/history.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "core/formats/state/kept.h"

enum { KEYS = 32, GAPS = 32, MAX_KEY = 255, MAX_REVISION_DIGITS = 18 };

/* A restart: the revision that was kept, and the next one after it. Any that a client saw between the two is lost. */
typedef struct {
    int64_t kept, next;
} Gap;

typedef struct Past {
    uint64_t keys[KEYS]; /* hashes of the latest keys, newest first */
    uint64_t request;    /* a checksum of the newest key's request */
    Response answer;     /* to that request */
    Gap gaps[GAPS];      /* newest first */

    uint64_t next_key, next_request; /* of the call in progress */

    Budget *memory;
    size_t charged;
} Past;

static void recharge(Past *past) {
    budget_recharge(past->memory, &past->charged, sizeof *past + past->answer.body.size);
}

static Past *past_of(History *history, Budget *memory, Error *error) {
    if (history->past) return history->past;
    history->past = calloc(1, sizeof(Past));
    if (!history->past) {
        error_no_memory(error);
        return NULL;
    }
    history->past->memory = memory;
    recharge(history->past);
    return history->past;
}

void history_free(History *history) {
    if (!history->past) return;
    budget_return(history->past->memory, history->past->charged);
    response_free(&history->past->answer);
    free(history->past);
}

static bool was_lost(const History *history, int64_t revision) {
    for (size_t i = 0; history->past && i < GAPS; i++)
        if (revision > history->past->gaps[i].kept && revision < history->past->gaps[i].next) return true;
    return revision > history->revision;
}

static bool check_revision(const History *history, const Call *call, Error *error) {
    const char *seen = request_header(call->request, "Famid-Revision");
    if (!seen) return true;
    size_t digits = strspn(seen, "0123456789");
    if (!digits || digits > MAX_REVISION_DIGITS || seen[digits])
        return FAIL(error, ERROR_INVALID, "invalid_value", "Famid-Revision must be the number that an answer gave.");
    return !was_lost(history, strtoll(seen, NULL, 10)) ||
           FAIL(error, ERROR_CONFLICT, "rolled_back",
                "The daemon stopped without saving, so %.64s was rolled back to an earlier state, and your latest "
                "calls on it are undone. This call was not run.",
                call->args[0]);
}

/* FNV-1a, made odd so that it is never the 0 of an unused place. */
static uint64_t hash_key(const char *key) {
    uint64_t hash = 0xCBF29CE484222325;
    for (; *key; key++) hash = (hash ^ (uint8_t)*key) * 0x100000001B3;
    return hash << 1 | 1;
}

static uint64_t check_sum(const Request *request) {
    unsigned long sum = crc32_z(0, (const uint8_t *)request->target, strlen(request->target));
    return request->body.size ? crc32_z(sum, request->body.data, request->body.size) : sum;
}

/* The buffer serves again for answers of about the same size, as a learner's are. */
static void copy_bytes(Bytes *to, Span from) {
    if (to->failed || to->capacity > 2 * from.size + SMALL_ALLOCATION) bytes_free(to);
    to->size = 0;
    if (from.size) bytes_append(to, from.data, from.size);
}

static void copy_response(Response *to, const Response *from) {
    to->status = from->status;
    to->type = from->type;
    copy_bytes(&to->body, bytes_span(&from->body));
    copy_bytes(&to->headers, bytes_span(&from->headers));
}

static bool is_whole(const Response *response) {
    return !response->body.failed && !response->headers.failed;
}

/* A call that failed has changed nothing, and may be tried again. */
bool history_end(Call *call, bool ok) {
    Past *past = call->past;
    if (!past) return ok;
    if (past->next_key == past->keys[0]) {
        copy_response(call->response, &past->answer);
        return is_whole(&past->answer) && is_whole(call->response);
    }
    if (!ok) return false;
    memmove(past->keys + 1, past->keys, sizeof past->keys - sizeof *past->keys);
    past->keys[0] = past->next_key;
    past->request = past->next_request;
    copy_response(&past->answer, call->response);
    recharge(past);
    return true;
}

static bool check_key(History *history, Call *call, Error *error) {
    const char *key = request_header(call->request, "Idempotency-Key");
    if (!key) return true;
    if (!*key || strlen(key) > MAX_KEY)
        return FAIL(error, ERROR_INVALID, "invalid_value", "Idempotency-Key must have from 1 to %d bytes.", MAX_KEY);
    Past *past = past_of(history, &call->service->memory, error);
    if (!past) return false;
    past->next_key = hash_key(key);
    past->next_request = check_sum(call->request);
    size_t age = 0;
    while (age < KEYS && past->keys[age] != past->next_key) age++;
    if (age == 0 && past->request != past->next_request)
        return FAIL(error, ERROR_INVALID, "invalid_value", "This Idempotency-Key was used for another request.");
    if (age == 0 || age == KEYS) call->past = past;
    return age == KEYS || FAIL(error, ERROR_CONFLICT, "already_done",
                               "The call with this Idempotency-Key has been run, and its answer is no longer kept.");
}

bool history_begin(History *history, Call *call, Error *error) {
    const char *method = call->request->method;
    /* Others can only fork the thing or take a snapshot, which must not displace the owner's remembered answer. */
    bool reads = !call->owns_resource || strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0;
    if (!check_revision(history, call, error) || (!reads && !check_key(history, call, error))) return false;
    if (!call->service->keeper) return true;
    if (!reads) {
        int64_t first = history->past ? history->past->gaps[0].next : 0;
        history->revision = history->revision < first ? first : history->revision + 1;
    }
    response_header(call->response, "Famid-Revision", "%" PRId64, (int64_t)history->revision);
    return true;
}

void history_keep(const History *history, Bytes *values) {
    const Past *past = history->past;
    kept_put_number(values, "revision", history->revision);
    if (!past) return;
    kept_put_numbers(values, "keys", past->keys, sizeof past->keys);
    kept_put_numbers(values, "gaps", past->gaps, sizeof past->gaps);
    kept_put_number(values, "request", past->request);
    kept_put_number(values, "answer.status", past->answer.status);
    kept_put_text(values, "answer.type", past->answer.type ? past->answer.type : "");
    kept_put(values, "answer.body", bytes_span(&past->answer.body));
    kept_put(values, "answer.headers", bytes_span(&past->answer.headers));
    values->failed |= !is_whole(&past->answer);
}

/* A response's type has to be a literal. */
static const char *literal_type(Span type) {
    static const char *const TYPES[] = {TYPE_JSON, TYPE_SAFETENSORS};
    for (size_t i = 0; i < COUNT_OF(TYPES); i++)
        if (type.size == strlen(TYPES[i]) && memcmp(type.data, TYPES[i], type.size) == 0) return TYPES[i];
    return type.size ? TYPE_BYTES : NULL;
}

bool history_revive(History *history, Span values, int64_t start, Budget *memory, Error *error) {
    Past *past = past_of(history, memory, error);
    if (!past) return false;
    int64_t revision = (int64_t)kept_number(values, "revision");
    history->revision = revision;
    kept_numbers(values, "keys", past->keys, sizeof past->keys);
    kept_numbers(values, "gaps", past->gaps + 1, sizeof past->gaps - sizeof(Gap));
    past->gaps[0] = (Gap){revision, start > revision ? start : revision + 1};
    past->request = kept_number(values, "request");
    past->answer.status = kept_number(values, "answer.status");
    past->answer.type = literal_type(kept_get(values, "answer.type"));
    copy_bytes(&past->answer.body, kept_get(values, "answer.body"));
    copy_bytes(&past->answer.headers, kept_get(values, "answer.headers"));
    recharge(past);
    return true;
}
