#include "api/http/fields.h"

#include <string.h>
#include <strings.h>
#include <zlib.h>

#include "api/http/target.h"
#include "api/openapi/document.h"

enum { MAX_FIELDS = 64 };

/* The answer is copied as text, so that 64-bit numbers keep every digit. It is our own JSON, which has no spaces. */
typedef struct {
    const char *paths[MAX_FIELDS];
    size_t count;
    uint64_t met; /* a bit for each path that some item has, or has null in place of */
    Bytes *out;
} Selection;

static const char *skip_string(const char *at) {
    for (at++; *at && *at != '"'; at++) at += *at == '\\' && at[1];
    return at + (*at != 0);
}

/* To the comma or bracket that ends the value. */
static const char *skip_value(const char *at) {
    for (unsigned depth = 0; *at && (depth || !strchr(",]}", *at));) {
        if (*at == '{' || *at == '[') depth++;
        if (*at == '}' || *at == ']') depth--;
        at = *at == '"' ? skip_string(at) : at + 1;
    }
    return at;
}

static void copy_value(Selection *selection, const char *at, const char *end, uint64_t paths, size_t offset);

/* `paths` are those that lead here, and `offset` is where the rest of each begins. */
static void copy_object(Selection *selection, const char *at, uint64_t paths, size_t offset) {
    bytes_append(selection->out, "{", 1);
    for (bool first = true; *at != '}' && at[1] == '"';) {
        const char *key = at + 1, *value = skip_string(key) + 1;
        size_t length = value - key - strlen("\"\":");
        at = skip_value(value);
        uint64_t whole = 0, inside = 0;
        for (size_t i = 0; i < selection->count; i++) {
            if (!(paths >> i & 1) || strncmp(selection->paths[i] + offset, key + 1, length) != 0) continue;
            char next = selection->paths[i][offset + length];
            whole |= (uint64_t)!next << i;
            inside |= (uint64_t)(next == '.') << i;
        }
        if (!whole && !inside) continue;
        bytes_append(selection->out, ",", !first);
        first = false;
        bytes_append(selection->out, key, value - key);
        if (whole) {
            selection->met |= whole | inside;
            bytes_append(selection->out, value, at - value);
        } else {
            copy_value(selection, value, at, inside, offset + length + 1);
        }
    }
    bytes_append(selection->out, "}", 1);
}

static void copy_value(Selection *selection, const char *at, const char *end, uint64_t paths, size_t offset) {
    if (*at == '{') {
        copy_object(selection, at, paths, offset);
    } else if (*at == '[' && at[1] != ']') {
        while (at + 1 < end) {
            bytes_append(selection->out, at++, 1);
            const char *item_end = skip_value(at);
            copy_value(selection, at, item_end, paths, offset);
            at = item_end;
        }
        bytes_append(selection->out, "]", 1);
    } else {
        if (*at == 'n' || *at == '[') selection->met |= paths;
        bytes_append(selection->out, at, end - at);
    }
}

static bool read_paths(const char *text, Selection *selection, Scope *scope, Error *error) {
    char *rest = scope_copy(scope, text, strlen(text), error);
    if (!rest) return false;
    while (rest) {
        const char *path = strsep(&rest, ",");
        if (selection->count == MAX_FIELDS || !*path || path[strspn(path, "abcdefghijklmnopqrstuvwxyz0123456789_.")]) {
            return FAIL(error, ERROR_INVALID, "invalid_value",
                        "fields must be up to %d members' names with commas between, such as id,name.", MAX_FIELDS);
        }
        selection->paths[selection->count++] = path;
    }
    return true;
}

bool fields_apply(Call *call, Error *error) {
    static const char ITEMS[] = "\"items\":";
    const char *target = call->request->target;
    Bytes *body = &call->response->body;
    if (!strchr(target, '?') || !body->size || strcmp(call->response->type, TYPE_JSON) != 0) return true;
    const cJSON *query = target_query(target, &call->scope, error);
    if (!query) return false;
    const char *fields = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(query, "fields"));
    if (!fields) return true;
    Selection selection = {.out = scope_bytes(&call->scope, error)};
    if (!selection.out || !read_paths(fields, &selection, &call->scope, error)) return false;

    const char *text = (const char *)body->data, *at = text;
    while (*at && strncmp(at + 1, ITEMS, strlen(ITEMS)) != 0) at = skip_value(at + 1);
    if (!*at) return true;
    at += 1 + strlen(ITEMS);
    const char *end = skip_value(at);
    bytes_append(selection.out, text, at - text);
    copy_value(&selection, at, end, UINT64_MAX, 0);
    bytes_append(selection.out, end, body->size - (end - text));
    for (size_t i = 0; i < selection.count; i++) {
        /* A member that only some items have, such as an instance's `disk`, is no mistake. */
        const char *dot = strrchr(selection.paths[i], '.');
        if (selection.met >> i & 1 || openapi_has_member(dot ? dot + 1 : selection.paths[i])) continue;
        return FAIL(error, ERROR_INVALID, "unknown_field", "fields names \"%.100s\", which no item of this list has.",
                    selection.paths[i]);
    }
    Bytes whole = *body;
    *body = *selection.out;
    *selection.out = whole;
    return true;
}

static bool accepts_gzip(const char *at) {
    while (at && *(at += strspn(at, ", \t"))) {
        size_t length = strcspn(at, ",");
        if (strcspn(at, ",; \t") == strlen("gzip") && !strncasecmp(at, "gzip", strlen("gzip"))) {
            const char *weight = memchr(at, '=', length);
            return !weight || strcspn(weight, "123456789,") < strcspn(weight, ",");
        }
        at += length;
    }
    return false;
}

void response_compress(Response *response, const Request *request) {
    enum { ONE_PACKET = 1400, GZIP_WINDOW = 15 + 16, MEMORY_LEVEL = 8 };
    Bytes *body = &response->body, packed = {0};
    if (body->size < ONE_PACKET || body->size > INT32_MAX || strcmp(response->type, TYPE_JSON) != 0) return;
    response_header(response, "Vary", "Accept-Encoding");
    z_stream stream = {.next_in = body->data, .avail_in = body->size};
    if (!accepts_gzip(request_header(request, "Accept-Encoding")) ||
        deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, MEMORY_LEVEL, Z_DEFAULT_STRATEGY) != Z_OK) {
        return;
    }
    int status = Z_OK;
    while (status == Z_OK) {
        uint8_t chunk[KIB(16)];
        stream.next_out = chunk;
        stream.avail_out = sizeof chunk;
        status = deflate(&stream, Z_FINISH);
        bytes_append(&packed, chunk, sizeof chunk - stream.avail_out);
    }
    deflateEnd(&stream);
    if (status != Z_STREAM_END || packed.failed) {
        bytes_free(&packed);
        return;
    }
    bytes_free(body);
    *body = packed;
    response_header(response, "Content-Encoding", "gzip");
}
