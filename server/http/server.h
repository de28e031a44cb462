/* HTTP, by libmicrohttpd.
 *
 * Each connection has a thread, which runs its handlers itself. So a short step costs no hand-off, and a slow client
 * or a long call holds up no other connection. call_pace keeps the long calls to --threads at a time.
 */
#pragma once

#include <stdatomic.h>

#include "api/service.h"
#include "server/http/access.h"

typedef struct {
    Service *service;
    const Access *access;
    const char *tls_certificate, *tls_key; /* PEM text, or NULL */

    /* Start as zero. */
    struct MHD_Daemon *daemon;
    atomic_bool draining;
    atomic_size_t in_flight; /* requests from their first line to their answer's last byte */
} Server;

bool server_start(Server *server, Error *error);

/* Takes no more connections, and closes the others after their next answer. */
void server_drain(Server *server);

/* Closes every connection, and waits for their handlers. */
void server_stop(Server *server);
