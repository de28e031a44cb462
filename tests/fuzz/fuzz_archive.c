/* Any bytes as an archive, searched for each kind of file. */
#include "api/roms/unpack.h"
#include "tests/fuzz/fuzz.h"

enum { LIMIT = 100000 };

static bool count(void *total, Unpacked *file, Error *error) {
    (void)error;
    *(size_t *)total += file->data.size;
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Span file = {data, size};
    if (!is_archive(file)) return 0;
    Error error = {0};
    Unpacked found;
    if (unpack_any_spelling(file, size % (WANT_PATCH + 1), size % 7 ? NULL : "GAME.NES", LIMIT, &found, &error)) {
        REQUIRE(found.data.size <= LIMIT && found.path.data);
        unpacked_free(&found);
    } else {
        REQUIRE(error.code && *error.detail);
    }
    size_t total = 0;
    archive_each(file, &(ArchiveVisitor){NULL, count, &total}, LIMIT, &error);
    REQUIRE(total <= LIMIT);
    return 0;
}
