/* Any bytes as an FM2 or FM3. */
#include "tests/fuzz/movies.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_source((MovieSource){.file = {data, size}, .format = "fm2"});
}
