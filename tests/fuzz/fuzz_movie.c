/* Any bytes as a movie of no stated format, in any encoding or archive. */
#include "tests/fuzz/movies.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_source((MovieSource){.file = {data, size}});
}
