/* What every fuzz target needs. */
#pragma once

#include <stdio.h>
#include <stdlib.h>

#include "core/base/bytes.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #condition), abort()))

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
