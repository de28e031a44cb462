/* The compression in BizHawk's and Mesen's movies. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

typedef struct {
    const char *name;
    Bytes content;
    bool optional; /* it is left out if it is empty */
} ZipMember;

/* The same members always give the same bytes. */
bool zip_write(const ZipMember *members, size_t count, Bytes *out, Error *error);

/* Newer versions of BizHawk put a binary member under zstd as well. Appends it to `out`, expanded if it is so. False if
 * it is damaged, or longer than `limit`. */
bool zip_expand_member(Span member, size_t limit, Bytes *out);
