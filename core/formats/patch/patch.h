/* Reads and applies IPS, UPS and BPS patches, to any bytes. See fit.h for applying one to a ROM. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

/* Larger than any cartridge that a header can count in banks. */
#define PATCH_MAX_RESULT ((size_t)96 << 20)

typedef struct PatchFormat PatchFormat;

typedef struct {
    size_t size;
    uint32_t crc32;
} Fingerprint;

/* It borrows the file. */
typedef struct {
    const PatchFormat *format;
    Span body;                  /* the instructions */
    Fingerprint source, target; /* IPS has only `target.size`, which is where its furthest record ends */
    bool truncates;             /* IPS: the result is cut to `target.size` */
    size_t ignored;             /* IPS: bytes after its end */
} Patch;

struct PatchFormat {
    const char *name, *signature;
    bool has_checksums;
    bool reversible; /* with `source` and `target` exchanged, it undoes itself */
    /* Gets a Patch whose `body` is all that follows the signature. */
    bool (*read)(Patch *patch, Span file, Error *error);
    /* `out` is empty. */
    bool (*apply)(const Patch *patch, Span source, Bytes *out, Error *error);
};

/* Whether it starts as a patch that famid applies. */
bool is_patch(Span file);

/* Refuses a file of another kind with "not_a_patch", and a damaged one with "bad_patch". */
bool patch_read(Patch *patch, Span file, Error *error);

/* Replaces the contents of `out` with the result. It compares no checksums, and reads zeros past the source's end. */
bool patch_apply(const Patch *patch, Span source, Bytes *out, Error *error);

Fingerprint fingerprint_of(Span data);

static inline bool has_fingerprint(Span data, Fingerprint expected) {
    return data.size == expected.size && fingerprint_of(data).crc32 == expected.crc32;
}
