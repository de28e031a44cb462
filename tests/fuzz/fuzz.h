/* What every fuzz target needs. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

#include "core/base/bytes.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #condition), abort()))

/* True for one input in so many, for checks that are too slow to make on all. A mutation draws the lot again, so the
 * corpus does not fill up with slow inputs. */
static inline bool is_one_in(unsigned many, const uint8_t *data, size_t size) {
    return crc32_z(0, data, size) % many == 0;
}

static inline Span demo_file(void) {
    static uint8_t data[KIB(256)];
    static size_t size;
    if (!size) {
        FILE *file = fopen(DEMO_PATH, "rb");
        REQUIRE(file);
        size = fread(data, 1, sizeof data, file);
        fclose(file);
    }
    return (Span){data, size};
}
