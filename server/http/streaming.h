/* Sends a BodyStream. libmicrohttpd asks for each piece on the connection's own thread, which waits there for more. */
#pragma once

#include <microhttpd.h>

#include "server/http/server.h"

typedef struct {
    const Server *server;
    const Request *request;
    Response *response; /* its body holds the piece that is being sent */
    size_t sent;
} Streaming;

/* `streaming` must last as long as the response. NULL if there is no memory. */
struct MHD_Response *streaming_response(Streaming *streaming);
