/* UPS: pairs of a distance to skip, and bytes to XOR with the source's up to and including a zero. */
#include "core/formats/patch/formats.h"

/* The changes run on to the end of the longer file, so that the patch works in both directions. */
static bool apply_ups(const Patch *patch, Span source, Bytes *out, Error *error) {
    if (!patch_start_from(source, patch->target.size, out, error)) return false;
    Span rest = patch->body, byte;
    for (uint64_t at = 0, distance; rest.size;) {
        if (!patch_take_number(&rest, &distance) || (at += distance) > PATCH_MAX_RESULT)
            return patch_damaged(patch, "a change lies outside the file", error);
        do {
            if (!patch_take(&rest, 1, &byte)) return patch_damaged(patch, "its last change has no end", error);
            if (at < out->size) out->data[at] ^= byte.data[0];
            at++;
        } while (byte.data[0]);
    }
    return true;
}

const PatchFormat UPS_FORMAT = {
    .name = "UPS",
    .signature = "UPS1",
    .has_checksums = true,
    .reversible = true,
    .read = patch_read_fingerprints,
    .apply = apply_ups,
};
