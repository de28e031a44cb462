/* Files that are built into the program by famid_embed (cmake/embed.cmake). */
#pragma once

#include "core/base/bytes.h"

/* A list ends with one that has no name. */
typedef struct {
    const char *name;
    const uint8_t *start, *end;
} EmbeddedFile;

static inline Span embedded_span(const EmbeddedFile *file) {
    return (Span){file->start, file->end - file->start};
}
