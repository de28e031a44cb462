/* Any bytes as an FMV. */
#include "tests/fuzz/movies.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_source((MovieSource){.file = {data, size}, .format = "fmv"});
}
