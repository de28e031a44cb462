#include "api/json/writer.h"

#include <cjson/cJSON.h>
#include <math.h>
#include <nettle/base64.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/base/utf8.h"

static void put(Json *json, const char *text) {
    bytes_append(json->out, text, strlen(text));
}

static void put_string(Json *json, const char *text) {
    const uint8_t *plain = (const uint8_t *)text, *end = plain + strlen(text);
    put(json, "\"");
    for (const uint8_t *at = plain; at < end;) {
        size_t length = *at < 0x80 ? 1 : utf8_length((Span){at, end - at});
        if (length && *at >= ' ' && *at != '"' && *at != '\\') {
            at += length;
            continue;
        }
        bytes_append(json->out, plain, at - plain);
        if (*at == '"' || *at == '\\')
            bytes_printf(json->out, "\\%c", *at);
        else
            bytes_printf(json->out, "\\u%04x", length ? *at : 0xFFFD);
        plain = ++at;
    }
    bytes_append(json->out, plain, end - plain);
    put(json, "\"");
}

static void begin_value(Json *json, const char *key) {
    if (json->has_member) put(json, ",");
    json->has_member = true;
    if (!key) return;
    put_string(json, key);
    put(json, ":");
}

static void open_level(Json *json, const char *key, bool array) {
    begin_value(json, key);
    put(json, array ? "[" : "{");
    json->arrays = json->arrays << 1 | array;
    json->depth++;
    json->has_member = false;
}

void json_object(Json *json, const char *key) {
    open_level(json, key, false);
}

void json_array(Json *json, const char *key) {
    open_level(json, key, true);
}

void json_end(Json *json) {
    put(json, json->arrays & 1 ? "]" : "}");
    json->arrays >>= 1;
    json->depth--;
    json->has_member = true;
}

void json_finish(Json *json) {
    while (json->depth) json_end(json);
    put(json, "\n");
    json->has_member = false;
}

void json_raw(Json *json, const char *key, Span text) {
    begin_value(json, key);
    bytes_append(json->out, text.data, text.size);
}

static void put_literal(Json *json, const char *key, const char *literal) {
    begin_value(json, key);
    put(json, literal);
}

void json_null(Json *json, const char *key) {
    put_literal(json, key, "null");
}

void json_bool(Json *json, const char *key, bool value) {
    put_literal(json, key, value ? "true" : "false");
}

static void put_integer(Json *json, const char *key, uint64_t magnitude, bool negative) {
    char digits[22] = {0}, *at = digits + sizeof digits - 1;
    do *--at = '0' + magnitude % 10;
    while (magnitude /= 10);
    if (negative) *--at = '-';
    put_literal(json, key, at);
}

void json_int(Json *json, const char *key, int64_t value) {
    put_integer(json, key, value < 0 ? -(uint64_t)value : (uint64_t)value, value < 0);
}

void json_uint(Json *json, const char *key, uint64_t value) {
    put_integer(json, key, value, false);
}

void json_number(Json *json, const char *key, double value) {
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value) snprintf(text, sizeof text, "%.17g", value);
    put_literal(json, key, isfinite(value) ? text : "null");
}

void json_text(Json *json, const char *key, const char *text) {
    begin_value(json, key);
    if (text)
        put_string(json, text);
    else
        put(json, "null");
}

void json_hex(Json *json, const char *key, const uint8_t *data, size_t size) {
    put_literal(json, key, "\"");
    char *room = (char *)bytes_extend(json->out, 2 * size);
    if (room) hex_encode(room, data, size);
    put(json, "\"");
}

void json_base64(Json *json, const char *key, Span data) {
    put_literal(json, key, "\"");
    char *room = (char *)bytes_extend(json->out, BASE64_ENCODE_RAW_LENGTH(data.size));
    if (room && data.size) base64_encode_raw(room, data.size, data.data);
    put(json, "\"");
}

void json_time(Json *json, const char *key, int64_t seconds) {
    struct tm parts;
    char text[32];
    bool known = gmtime_r(&(time_t){seconds}, &parts) && strftime(text, sizeof text, "%FT%TZ", &parts);
    json_text(json, key, known ? text : NULL);
}

void json_tree(Json *json, const char *key, const cJSON *tree) {
    char *text = cJSON_PrintUnformatted(tree);
    if (text)
        put_literal(json, key, text);
    else
        json->out->failed = true;
    cJSON_free(text);
}
