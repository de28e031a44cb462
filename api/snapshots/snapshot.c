#include "api/snapshots/snapshot.h"

#include <zstd.h>

bool snapshot_missing(const char *id, Error *error) {
    return FAIL(error, ERROR_NOT_FOUND, "not_found", "There is no snapshot \"%.80s\".", id);
}

bool snapshot_compress(Span state, Bytes *out, Error *error) {
    size_t bound = ZSTD_compressBound(state.size), size = 0;
    uint8_t *room = bytes_extend(out, bound);
    ZSTD_CCtx *context = room ? ZSTD_createCCtx() : NULL;
    if (context) {
        ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
        size = ZSTD_compress2(context, room, bound, state.data, state.size);
        ZSTD_freeCCtx(context);
    }
    if (!size || ZSTD_isError(size)) return error_no_memory(error);
    out->size -= bound - size;
    return true;
}

bool snapshot_expand(Span packed, Span *state, Scope *scope, Error *error) {
    uint64_t size = ZSTD_getFrameContentSize(packed.data, packed.size);
    uint8_t *room = size <= INT32_MAX ? scope_alloc(scope, size, error) : NULL;
    if (!room && size <= INT32_MAX) return false;
    *state = (Span){room, size};
    return (room && ZSTD_decompress(room, size, packed.data, packed.size) == size) ||
           FAIL(error, ERROR_INTERNAL, "store_damaged", "A stored state is damaged.");
}

bool snapshot_read(Call *call, const char *id, Snapshot *snapshot, Error *error) {
    Rows rows;
    Sql query = SQL("SELECT rom, size, state FROM snapshots WHERE id = ?", sql_text(id));
    if (!store_read(call->service->store, query, &rows, &call->scope, error)) return false;
    if (!rows.count) return snapshot_missing(id, error);
    size_t size = rows.values[1].integer;
    Span packed = rows.values[2].blob;
    uint8_t *state = call_reserve(call, size, error) ? scope_alloc(&call->scope, size, error) : NULL;
    if (!state) return false;
    if (ZSTD_decompress(state, size, packed.data, packed.size) != size)
        return FAIL(error, ERROR_REFUSED, "snapshot_damaged", "The stored snapshot %s is damaged.", id);
    *snapshot = (Snapshot){rows.values[0].text, {state, size}};
    return true;
}
