#include "server/http/streaming.h"

#include "api/work/clock.h"

#define LONGEST_SILENCE SECONDS(15)

/* Waits until the stream has another piece. False at its end. */
static bool refill(Streaming *streaming) {
    BodyStream *stream = streaming->response->stream;
    Bytes *piece = &streaming->response->body;
    const Request *request = streaming->request;
    uint64_t silence = SECONDS(streaming->server->service->limits.connection_timeout) / 4;
    if (!silence || silence > LONGEST_SILENCE) silence = LONGEST_SILENCE;
    piece->size = streaming->sent = 0;
    for (uint64_t end = clock_now() + silence; !piece->size;) {
        if (streaming->server->draining || request->client_left(request->client)) return false;
        if (!stream->next(stream, piece)) return false;
        if (!piece->size && clock_now() > end) bytes_printf(piece, "%s", stream->filler);
        if (piece->failed) return false;
    }
    return true;
}

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t room) {
    (void)position;
    Streaming *streaming = context;
    const Bytes *piece = &streaming->response->body;
    if (streaming->sent == piece->size && !refill(streaming)) return MHD_CONTENT_READER_END_OF_STREAM;
    size_t size = piece->size - streaming->sent < room ? piece->size - streaming->sent : room;
    memcpy(out, piece->data + streaming->sent, size);
    streaming->sent += size;
    return (ssize_t)size;
}

struct MHD_Response *streaming_response(Streaming *streaming) {
    return MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, KIB(4), read_stream, streaming, NULL);
}
