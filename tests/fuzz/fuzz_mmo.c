/* Any text as the members of an MMO. */
#include "tests/fuzz/movies.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const NAMES[] = {"GameSettings.txt", "Input.txt", "MovieInfo.txt", "Battery.sav", NULL};
    return fuzz_members(&MMO_FORMAT, NAMES, (Span){data, size});
}
