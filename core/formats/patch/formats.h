/* The patch formats, and what their readers share. */
#pragma once

#include "core/formats/patch/patch.h"

extern const PatchFormat IPS_FORMAT, UPS_FORMAT, BPS_FORMAT;

/* Fails with "bad_patch". `why` completes "The patch is damaged: ". */
bool patch_damaged(const Patch *patch, const char *why, Error *error);

/* Each takes from the front of `rest`, and returns false if too little is left. */
bool patch_take(Span *rest, uint64_t size, Span *part);
bool patch_take_number(Span *rest, uint64_t *number); /* of variable length, as UPS and BPS write them */

/* Takes the two sizes off the front of a UPS or BPS patch's body, and the three checksums off its end. */
bool patch_read_fingerprints(Patch *patch, Span file, Error *error);

/* Fills the empty `out` with `size` bytes: the source's, and then zeros. */
bool patch_start_from(Span source, size_t size, Bytes *out, Error *error);
