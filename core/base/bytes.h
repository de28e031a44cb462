/* Byte buffers. A Span is a view of bytes that something else owns. A Bytes owns its data and can grow. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KIB(n) ((size_t)(n) << 10)
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

typedef struct {
    const uint8_t *data;
    size_t size;
} Span;

/* Initialise it to {0}. If an allocation fails, `failed` stays set and further appends do nothing, so a writer needs to
 * check only once, at the end. The data is always followed by a zero byte that `size` does not count, so text can be
 * used as a C string. */
typedef struct {
    uint8_t *data;
    size_t size, capacity;
    bool failed;
} Bytes;

/* Adds `size` bytes for the caller to fill, or returns NULL. */
uint8_t *bytes_extend(Bytes *bytes, size_t size);
void bytes_append(Bytes *bytes, const void *data, size_t size);
void bytes_append_le(Bytes *bytes, uint64_t value, unsigned width);
void bytes_printf(Bytes *bytes, const char *format, ...) __attribute__((format(printf, 2, 3)));
void bytes_free(Bytes *bytes);

static inline Span bytes_span(const Bytes *bytes) {
    return (Span){bytes->data, bytes->size};
}

/* Whether the bytes begin with exactly that text. */
bool span_has_prefix(Span span, const char *text);

static inline uint64_t read_le(const uint8_t *data, unsigned width) {
    uint64_t value = 0;
    for (unsigned i = 0; i < width; i++) value |= (uint64_t)data[i] << 8 * i;
    return value;
}

static inline void write_le(uint8_t *data, uint64_t value, unsigned width) {
    for (unsigned i = 0; i < width; i++) data[i] = value >> 8 * i;
}

/* Writes 2 * size lower-case hex digits and a terminating zero. */
void hex_encode(char *text, const uint8_t *data, size_t size);
