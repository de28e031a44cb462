/* Any text as the members of a BK2 or tasproj. */
#include "tests/fuzz/movies.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const NAMES[] = {"Header.txt",    "SyncSettings.json", "Input Log.txt",
                                        "Subtitles.txt", "MovieSaveRam.bin",  NULL};
    return fuzz_members(&BK2_FORMAT, NAMES, (Span){data, size});
}
