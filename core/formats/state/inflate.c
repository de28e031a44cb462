#include "core/formats/state/inflate.h"

#define ZLIB_CONST
#include <zlib.h>

#include "core/formats/state/record.h"

enum { GZIP_WINDOW = 16 + MAX_WBITS };

/* A state is some tens of KiB, but FCEUX adds the whole movie if one is being recorded. */
#define LARGEST_UNPACKED KIB(16 * 1024)

bool state_inflate(Span packed, Packing packing, Bytes *out, Error *error) {
    z_stream stream = {.next_in = packed.data, .avail_in = packed.size};
    if (inflateInit2(&stream, packing == PACKED_GZIP ? GZIP_WINDOW : MAX_WBITS) != Z_OK) return error_no_memory(error);
    int status = Z_OK;
    while (status == Z_OK && stream.total_out <= LARGEST_UNPACKED) {
        stream.avail_out = KIB(32);
        stream.next_out = bytes_extend(out, stream.avail_out);
        status = stream.next_out ? inflate(&stream, Z_NO_FLUSH) : Z_MEM_ERROR;
    }
    out->size = stream.total_out;
    inflateEnd(&stream);
    if (status == Z_MEM_ERROR) return error_no_memory(error);
    if (status == Z_OK) return DAMAGED(error, "it unpacks to more than %zu MiB.", LARGEST_UNPACKED / KIB(1024));
    return status == Z_STREAM_END || DAMAGED(error, "its compressed data is cut short or has been changed.");
}
