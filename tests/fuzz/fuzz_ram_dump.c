/* Any text as the lines of a RAM dump, after a first frame that is whole if the input starts with an odd byte. */
#include "core/formats/movie/ram_dump.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Bytes text = {0};
    if (size && data[0] & 1) bytes_printf(&text, "famid-ram-dump 1\n0 000:%0*d\n", 2 * RAM_SIZE, 0);
    bytes_append(&text, data, size);
    RamDump dump;
    Error error = {0};
    bool ok = ram_dump_open(&dump, bytes_span(&text), &error);
    while (ok && !dump.ended) {
        uint64_t before = dump.started ? dump.frame + 1 : 0;
        ok = ram_dump_next(&dump, &error);
        REQUIRE(!ok || dump.ended || dump.frame >= before);
    }
    REQUIRE(ok || (error.code && *error.detail));
    bytes_free(&text);
    return 0;
}
