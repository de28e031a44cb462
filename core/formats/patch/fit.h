/* Applies a patch to a game, even if the patch was made from a copy with another header or with none. */
#pragma once

#include "core/formats/patch/patch.h"

/* What an IPS patch's offsets count from. The other formats have checksums, which tell. */
typedef enum { BASE_AUTO, BASE_HEADERED, BASE_HEADERLESS, BASE_AS_IS } PatchBase;

typedef enum {
    FIT_EXACT,
    FIT_TRIMMED,
    FIT_OTHER_HEADER,
    FIT_HEADERLESS, /* the result has the game's own header, whatever its new size */
    FIT_REVERSED,
    FIT_UNCHECKED,
    FIT_FORCED,
} PatchFit;

extern const char *const PATCH_BASES[], *const PATCH_FITS[];

typedef struct {
    int base; /* a PatchBase */
    bool ignore_checksum;
} PatchOptions;

typedef struct {
    const char *format; /* "BPS"; NULL if nothing was patched */
    PatchFit fit;
    char detail[400];
} PatchReport;

/* Replaces the contents of `out` with the patched file. `file` need not be a valid ROM, and nor need the result. A
 * patch for another game is refused with "patch_mismatch". */
bool patch_game(const Patch *patch, Span file, PatchOptions options, Bytes *out, PatchReport *report, Error *error);
