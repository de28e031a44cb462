/* Writes JSON straight into bytes, with exact 64-bit integers and no tree in between.
 *
 *     Json json = {.out = &bytes};
 *     json_object(&json, NULL);
 *     json_int(&json, "frame", 60);
 *     json_array(&json, "names");
 *     json_text(&json, NULL, "A");
 *     json_finish(&json);                     {"frame":60,"names":["A"]}
 *
 * The key is NULL inside an array and at the top. A lack of memory shows in `out->failed`.
 */
#pragma once

#include "core/base/bytes.h"

struct cJSON;

typedef struct {
    Bytes *out;
    uint64_t arrays; /* a bit for each open level, the innermost lowest */
    unsigned depth;
    bool has_member;
} Json;

void json_object(Json *json, const char *key);
void json_array(Json *json, const char *key);

/* Closes the innermost object or array. */
void json_end(Json *json);

/* Closes all that are open, and ends the line. */
void json_finish(Json *json);

void json_null(Json *json, const char *key);
void json_bool(Json *json, const char *key, bool value);
void json_int(Json *json, const char *key, int64_t value);
void json_uint(Json *json, const char *key, uint64_t value);

/* Infinity and NaN, which JSON lacks, are null. */
void json_number(Json *json, const char *key, double value);

/* NULL is null, and a byte that is not UTF-8 becomes U+FFFD. */
void json_text(Json *json, const char *key, const char *text);

void json_hex(Json *json, const char *key, const uint8_t *data, size_t size);
void json_base64(Json *json, const char *key, Span data);

/* Seconds since 1970, as RFC 3339 text in UTC. */
void json_time(Json *json, const char *key, int64_t seconds);

/* A value that is JSON already. */
void json_raw(Json *json, const char *key, Span text);
void json_tree(Json *json, const char *key, const struct cJSON *tree);
