/* Writes a zip archive. The output is deterministic: the same members always give the same bytes. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

typedef struct {
    const char *name;
    Bytes content;
} ZipMember;

bool zip_write(const ZipMember *members, size_t count, Bytes *out, Error *error);
