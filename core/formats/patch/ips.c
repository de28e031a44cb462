/* IPS: records of an offset and the bytes to put there, and then "EOF". It has no checksum. */
#include <string.h>

#include "core/formats/patch/formats.h"

enum { OFFSET_SIZE = 3, LENGTH_SIZE = 2, END_MARK = 0x454F46 /* "EOF" */ };

typedef struct {
    size_t offset, size;
    Span data; /* all the bytes, or one to repeat */
} Record;

static bool take_big_endian(Span *rest, unsigned width, size_t *value) {
    Span bytes;
    if (!patch_take(rest, width, &bytes)) return false;
    *value = 0;
    for (unsigned i = 0; i < width; i++) *value = *value << 8 | bytes.data[i];
    return true;
}

/* A length of zero starts a run, with a length of its own. */
static bool take_record(Span *rest, Record *record) {
    if (!take_big_endian(rest, OFFSET_SIZE, &record->offset) || !take_big_endian(rest, LENGTH_SIZE, &record->size))
        return false;
    if (record->size) return patch_take(rest, record->size, &record->data);
    return take_big_endian(rest, LENGTH_SIZE, &record->size) && patch_take(rest, 1, &record->data);
}

/* "EOF" is also an offset. It is taken for one if a whole record follows, with room for another "EOF". */
static bool at_end(Span rest) {
    Span mark = rest;
    size_t offset;
    Record record;
    if (!take_big_endian(&mark, OFFSET_SIZE, &offset) || offset != END_MARK) return false;
    return !take_record(&rest, &record) || rest.size < OFFSET_SIZE;
}

static bool read_ips(Patch *patch, Span file, Error *error) {
    (void)file;
    Span rest = patch->body, mark;
    while (!at_end(rest)) {
        Record record;
        if (!take_record(&rest, &record)) return patch_damaged(patch, "it is cut short before its \"EOF\"", error);
        if (record.offset + record.size > patch->target.size) patch->target.size = record.offset + record.size;
    }
    patch->body.size -= rest.size;
    patch_take(&rest, OFFSET_SIZE, &mark);
    /* Lunar IPS's extension: three more bytes give the result's size. */
    patch->truncates = rest.size == OFFSET_SIZE && take_big_endian(&rest, OFFSET_SIZE, &patch->target.size);
    patch->ignored = rest.size;
    return true;
}

static bool apply_ips(const Patch *patch, Span source, Bytes *out, Error *error) {
    size_t size = patch->truncates || patch->target.size > source.size ? patch->target.size : source.size;
    if (!patch_start_from(source, size, out, error)) return false;
    Span rest = patch->body;
    for (Record record; take_record(&rest, &record);) {
        if (record.offset >= size) continue;
        size_t count = record.size < size - record.offset ? record.size : size - record.offset;
        if (record.data.size == 1) {
            memset(out->data + record.offset, record.data.data[0], count);
        } else {
            memcpy(out->data + record.offset, record.data.data, count);
        }
    }
    return true;
}

const PatchFormat IPS_FORMAT = {.name = "IPS", .signature = "PATCH", .read = read_ips, .apply = apply_ips};
