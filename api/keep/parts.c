#include "api/keep/parts.h"

#include <zstd.h>

#include "api/snapshots/snapshot.h"

bool part_write(Bytes *parts, Bytes *values, Error *error) {
    bool ok = values->failed ? error_no_memory(error) : snapshot_compress(bytes_span(values), parts, error);
    bytes_free(values);
    return ok;
}

bool part_read(Span *parts, Span *values, Scope *scope, Error *error) {
    Span part = {parts->data, ZSTD_findFrameCompressedSize(parts->data, parts->size)};
    Error cause = {0};
    if (ZSTD_isError(part.size) || !snapshot_expand(part, values, scope, &cause))
        return cause.kind == ERROR_UNAVAILABLE ? error_no_memory(error) : DAMAGED(error, "it fails its checksum.");
    *parts = (Span){part.data + part.size, parts->size - part.size};
    return true;
}
