#include "core/base/bytes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

uint8_t *bytes_extend(Bytes *bytes, size_t size) {
    if (size > SIZE_MAX / 4 - bytes->size) bytes->failed = true;
    if (bytes->failed) return NULL;
    size_t needed = bytes->size + size + 1;
    if (needed > bytes->capacity) {
        size_t capacity = needed > bytes->capacity * 2 ? needed : bytes->capacity * 2;
        uint8_t *data = realloc(bytes->data, capacity);
        if (!data) {
            bytes->failed = true;
            return NULL;
        }
        bytes->data = data;
        bytes->capacity = capacity;
    }
    bytes->size += size;
    bytes->data[bytes->size] = 0;
    return bytes->data + bytes->size - size;
}

void bytes_append(Bytes *bytes, const void *data, size_t size) {
    uint8_t *room = bytes_extend(bytes, size);
    if (room && size) memcpy(room, data, size);
}

void bytes_append_le(Bytes *bytes, uint64_t value, unsigned width) {
    uint8_t *room = bytes_extend(bytes, width);
    if (room) write_le(room, value, width);
}

void bytes_printf(Bytes *bytes, const char *format, ...) {
    va_list args;
    va_start(args, format);
    size_t size = vsnprintf(NULL, 0, format, args);
    va_end(args);
    uint8_t *room = bytes_extend(bytes, size);
    if (!room) return;
    va_start(args, format);
    vsnprintf((char *)room, size + 1, format, args);
    va_end(args);
}

void bytes_free(Bytes *bytes) {
    free(bytes->data);
    *bytes = (Bytes){0};
}

void hex_encode(char *text, const uint8_t *data, size_t size) {
    static const char DIGITS[] = "0123456789abcdef";
    for (size_t i = 0; i < size; i++) {
        text[2 * i] = DIGITS[data[i] >> 4];
        text[2 * i + 1] = DIGITS[data[i] & 0x0F];
    }
    text[2 * size] = 0;
}

bool span_has_prefix(Span span, const char *text) {
    size_t size = strlen(text);
    return span.size >= size && (!size || memcmp(span.data, text, size) == 0);
}
