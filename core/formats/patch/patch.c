#include "core/formats/patch/patch.h"

#include <string.h>
#include <zlib.h>

#include "core/formats/patch/formats.h"
#include "core/formats/rom/container.h"
#include "core/formats/rom/identify.h"

enum { CRC_SIZE = 4, FOOTER_SIZE = 3 * CRC_SIZE, NUMBER_MAX_BYTES = 8 };

static const PatchFormat *const FORMATS[] = {&IPS_FORMAT, &UPS_FORMAT, &BPS_FORMAT, NULL};

static const PatchFormat *format_of(Span file) {
    for (size_t i = 0; FORMATS[i]; i++) {
        size_t size = strlen(FORMATS[i]->signature);
        if (file.size >= size && memcmp(file.data, FORMATS[i]->signature, size) == 0) return FORMATS[i];
    }
    return NULL;
}

bool is_patch(Span file) {
    return format_of(file) != NULL;
}

Fingerprint fingerprint_of(Span data) {
    return (Fingerprint){data.size, crc32_z(0, data.data, data.size)};
}

bool patch_damaged(const Patch *patch, const char *why, Error *error) {
    return FAIL(error, ERROR_REFUSED, "bad_patch", "The %s patch is damaged: %s.", patch->format->name, why);
}

bool patch_take(Span *rest, uint64_t size, Span *part) {
    if (size > rest->size) return false;
    *part = (Span){rest->data, size};
    *rest = (Span){rest->data + size, rest->size - size};
    return true;
}

/* Seven bits to a byte, low bits first, and the top bit marks the last. Each further byte also adds one at its own
 * place, so that every number has only one spelling. */
bool patch_take_number(Span *rest, uint64_t *number) {
    *number = 0;
    Span byte;
    for (unsigned i = 0; i < NUMBER_MAX_BYTES && patch_take(rest, 1, &byte); i++) {
        *number += (uint64_t)((byte.data[0] & 0x7F) + (i > 0)) << 7 * i;
        if (byte.data[0] & 0x80) return true;
    }
    return false;
}

bool patch_read_fingerprints(Patch *patch, Span file, Error *error) {
    if (patch->body.size < FOOTER_SIZE) return patch_damaged(patch, "it is cut short", error);
    patch->body.size -= FOOTER_SIZE;
    const uint8_t *footer = patch->body.data + patch->body.size;
    Span sealed = {file.data, file.size - CRC_SIZE};
    if (fingerprint_of(sealed).crc32 != read_le(sealed.data + sealed.size, CRC_SIZE))
        return patch_damaged(patch, "it does not match its own checksum, so download it again", error);
    uint64_t source, target;
    if (!patch_take_number(&patch->body, &source) || !patch_take_number(&patch->body, &target))
        return patch_damaged(patch, "it does not give the files' sizes", error);
    patch->source = (Fingerprint){source, read_le(footer, CRC_SIZE)};
    patch->target = (Fingerprint){target, read_le(footer + CRC_SIZE, CRC_SIZE)};
    return true;
}

bool patch_start_from(Span source, size_t size, Bytes *out, Error *error) {
    uint8_t *data = bytes_extend(out, size);
    if (!data) return error_no_memory(error);
    size_t kept = source.size < size ? source.size : size;
    if (kept) memcpy(data, source.data, kept);
    memset(data + kept, 0, size - kept);
    return true;
}

bool patch_read(Patch *patch, Span file, Error *error) {
    const PatchFormat *format = format_of(file);
    if (!format) {
        const char *what = has_rom_signature(file) ? "a ROM" : identify_foreign(file);
        return FAIL(error, ERROR_REFUSED, "not_a_patch", "famid applies IPS, BPS and UPS patches, and this %s%s.",
                    what ? "appears to be " : "is none of them", what ? what : "");
    }
    size_t start = strlen(format->signature);
    Patch read = {.format = format, .body = {file.data + start, file.size - start}};
    if (!format->read(&read, file, error)) return false;
    size_t largest = read.source.size > read.target.size ? read.source.size : read.target.size;
    if (largest > PATCH_MAX_RESULT) {
        return FAIL(error, ERROR_REFUSED, "bad_patch", "The %s patch is for a file of %zu bytes, which is no NES game.",
                    format->name, largest);
    }
    *patch = read;
    return true;
}

bool patch_apply(const Patch *patch, Span source, Bytes *out, Error *error) {
    bytes_free(out);
    return patch->format->apply(patch, source, out, error);
}
