/* BPS: the result is built from front to back, by copies from the source, from the patch and from itself. */
#include <string.h>

#include "core/formats/patch/formats.h"

typedef enum { SOURCE_READ, TARGET_READ, SOURCE_COPY, TARGET_COPY } Action;

static bool read_bps(Patch *patch, Span file, Error *error) {
    uint64_t size;
    Span metadata;
    if (!patch_read_fingerprints(patch, file, error)) return false;
    return (patch_take_number(&patch->body, &size) && patch_take(&patch->body, size, &metadata)) ||
           patch_damaged(patch, "its notes are cut short", error);
}

/* A copy starts at a signed distance from where the last of its kind ended. Before the start, it wraps past `end`. */
static bool seek(Span *rest, uint64_t *position, size_t end) {
    uint64_t number;
    if (!patch_take_number(rest, &number)) return false;
    *position += number & 1 ? -(number >> 1) : number >> 1;
    return *position < end;
}

static bool run_actions(const Patch *patch, Span source, Bytes *out) {
    Span rest = patch->body, literal;
    uint64_t at = 0, in_source = 0, in_target = 0;
    for (uint64_t number, length; rest.size; at += length) {
        if (!patch_take_number(&rest, &number)) return false;
        length = (number >> 2) + 1;
        if (length > out->size - at) return false;
        uint8_t *to = out->data + at;
        switch ((Action)(number & 3)) {
        case SOURCE_READ: /* the result began as a copy of the source */
            if (at + length > patch->source.size) return false;
            break;
        case TARGET_READ:
            if (!patch_take(&rest, length, &literal)) return false;
            memcpy(to, literal.data, length);
            break;
        case SOURCE_COPY:
            if (!seek(&rest, &in_source, patch->source.size) || length > patch->source.size - in_source) return false;
            for (size_t i = 0; i < length; i++, in_source++)
                to[i] = in_source < source.size ? source.data[in_source] : 0;
            break;
        case TARGET_COPY: /* a byte at a time, since a copy that overlaps itself repeats a pattern */
            if (!seek(&rest, &in_target, at)) return false;
            for (size_t i = 0; i < length; i++) to[i] = out->data[in_target++];
            break;
        }
    }
    return at == out->size;
}

static bool apply_bps(const Patch *patch, Span source, Bytes *out, Error *error) {
    if (!patch_start_from(source, patch->target.size, out, error)) return false;
    return run_actions(patch, source, out) ||
           patch_damaged(patch, "its copies do not fit the sizes that it gives", error);
}

const PatchFormat BPS_FORMAT = {
    .name = "BPS", .signature = "BPS1", .has_checksums = true, .read = read_bps, .apply = apply_bps};
