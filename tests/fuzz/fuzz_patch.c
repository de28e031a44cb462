/* Any bytes as a patch, applied to a small game under each option. */
#include "core/formats/patch/fit.h"
#include "tests/fuzz/fuzz.h"

enum { LARGEST_RESULT = 200000, CRC_SIZE = 4 };

/* NES 2.0 with 64 bytes of PRG ROM, so that a patch for it is short. seeds.py has the same. */
static const uint8_t GAME[16 + 64] = "NES\x1A\x18\0\0\x08\0\x0F";

static void try_patch(Span file) {
    Patch patch;
    Error error = {0};
    if (!patch_read(&patch, file, &error)) {
        REQUIRE(error.code && *error.detail);
        return;
    }
    if (patch.target.size > LARGEST_RESULT || patch.source.size > LARGEST_RESULT) return;
    PatchOptions options = {.base = (int)(file.size % 3), .ignore_checksum = file.size % 2};
    size_t skipped = file.size % 5 ? 0 : 16;
    Bytes out = {0};
    PatchReport report;
    if (patch_game(&patch, (Span){GAME + skipped, sizeof GAME - skipped}, options, &out, &report, &error)) {
        if (report.fit == FIT_EXACT) REQUIRE(out.size - patch.target.size <= 16);
        if (report.fit == FIT_OTHER_HEADER) REQUIRE(has_fingerprint(bytes_span(&out), patch.target));
    } else {
        REQUIRE(error.code && *error.detail);
    }
    bytes_free(&out);
}

/* It is also tried with a right checksum at its end, which the fuzzer would seldom find. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    try_patch((Span){data, size});
    Bytes sealed = {0};
    bytes_append(&sealed, data, size);
    bytes_append_le(&sealed, fingerprint_of((Span){data, size}).crc32, CRC_SIZE);
    try_patch(bytes_span(&sealed));
    bytes_free(&sealed);
    return 0;
}
