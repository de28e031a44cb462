/* Unpacks a compressed state. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

typedef enum { PACKED_ZLIB, PACKED_GZIP } Packing;

/* `out` must be empty. Data that is damaged, or far larger than any state, gives ERROR_REFUSED. */
bool state_inflate(Span packed, Packing packing, Bytes *out, Error *error);
