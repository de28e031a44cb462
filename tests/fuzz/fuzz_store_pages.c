/* Any bytes as a damaged store. Each row that is found must lie in readable memory. */
#include <zlib.h>

#include "api/store/pages.h"
#include "tests/fuzz/fuzz.h"

static const uint32_t ROOTS[] = {2, 3, 0, 9};

static bool visit(const FoundRow *row, void *sum, Error *error) {
    (void)error;
    REQUIRE(row->count >= 1 && row->count <= MAX_COLUMNS && row->table >= NO_TABLE &&
            row->table < (int)COUNT_OF(ROOTS));
    for (const SqlValue *value = row->values; value < row->values + row->count; value++)
        *(unsigned long *)sum += crc32_z(0, value->blob.data, value->blob.size);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    REQUIRE(pages_user_version((Span){data, size}) >= -1);
    REQUIRE(pages_visit_rows((Span){data, size}, ROOTS, COUNT_OF(ROOTS), visit, &(unsigned long){0}, &(PageLosses){0},
                             NULL));
    return 0;
}
