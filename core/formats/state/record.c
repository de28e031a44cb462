#include "core/formats/state/record.h"

#include <inttypes.h>
#include <string.h>

enum { COUNT_SIZE = 4, HEAD_SIZE = 2 + COUNT_SIZE };

uint8_t *record_begin(Bytes *out, const char *prefix, const char *name, unsigned width, size_t count) {
    size_t prefix_size = strlen(prefix), name_size = strlen(name);
    bytes_append_le(out, prefix_size + name_size, 1);
    bytes_append(out, prefix, prefix_size);
    bytes_append(out, name, name_size);
    bytes_append_le(out, width | (uint64_t)count << 8, 1 + COUNT_SIZE);
    return bytes_extend(out, width * count);
}

/* Between the file's order of bytes and the host's, either way. */
static void copy_numbers(uint8_t *to, const uint8_t *from, size_t width, size_t count) {
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__) {
        memcpy(to, from, width * count);
    } else {
        for (size_t i = 0; i < width * count; i++) to[i] = from[i ^ (width - 1)];
    }
}

void record_write_fields(Bytes *out, const char *prefix, const Field *fields, const void *base) {
    for (const Field *field = fields; field && field->key; field++) {
        uint8_t *room = record_begin(out, prefix, field->key, field->width, field->count);
        if (room) copy_numbers(room, (const uint8_t *)base + field->offset, field->width, field->count);
    }
}

bool record_read(Span *rest, Record *record, Error *error) {
    size_t name_size = rest->data[0], head = name_size + HEAD_SIZE;
    if (rest->size < head) return DAMAGED(error, "it ends inside a record's head.");
    for (size_t i = 0; i < name_size; i++) {
        uint8_t letter = rest->data[1 + i];
        if (letter <= ' ' || letter > '~') return DAMAGED(error, "a record's name is not text.");
        record->name[i] = (char)letter;
    }
    record->name[name_size] = 0;
    record->width = rest->data[1 + name_size];
    record->count = read_le(rest->data + 2 + name_size, COUNT_SIZE);
    record->data = rest->data + head;
    uint64_t size = (uint64_t)record->width * record->count;
    if (size > rest->size - head) return DAMAGED(error, "it ends inside %s.", record->name);
    *rest = (Span){record->data + size, rest->size - head - size};
    return true;
}

static uint64_t largest(const Record *record) {
    uint64_t most = 0;
    for (size_t i = 0; i < record->count; i++) {
        uint64_t value = read_le(record->data + i * record->width, record->width);
        if (value > most) most = value;
    }
    return most;
}

bool record_to_field(const Record *record, const Field *field, void *base, Error *error) {
    if (record->width != field->width || record->count != field->count)
        return DAMAGED(error, "%s has %zu values of %u bytes, and should have %u of %u.", record->name, record->count,
                       record->width, field->count, field->width);
    if (field->max != ANY && largest(record) > field->max)
        return DAMAGED(error, "%s is %" PRIu64 ", and can be at most %" PRIu64 ".", record->name, largest(record),
                       field->max);
    copy_numbers((uint8_t *)base + field->offset, record->data, field->width, field->count);
    return true;
}
