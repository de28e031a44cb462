/* HTTP, by libmicrohttpd.
 *
 * Each connection has a thread, which runs its handlers itself. So a short step costs no hand-off, and a slow client
 * or a long call holds up no other connection. call_pace keeps the long calls to --threads at a time.
 */
#pragma once

#include <stdatomic.h>
#include <sys/queue.h>

#include "api/service/service.h"
#include "server/http/access.h"

/* Connections past the limit are let in this far, to be told so. */
enum { SPARE_CONNECTIONS = 256 };

typedef struct {
    Service *service;
    Access *access;
    bool tls; /* with the certificate of tls.h */

    /* Start as zero. */
    struct MHD_Daemon *daemon;
    pthread_mutex_t exchanges_mutex;
    LIST_HEAD(, Exchange) exchanges;
    atomic_bool draining;
    atomic_size_t in_flight; /* requests from the end of their headers to their answer's last byte */
    atomic_size_t streams;   /* those of them whose answer has no end */
} Server;

bool server_start(Server *server, Error *error);

/* Closes the connections that have taken longer than the time-out to bring a request's headers. libmicrohttpd times
 * only silence, so a byte now and then would hold a place for ever. Call it about once a second. */
void server_sweep(Server *server);

/* Takes no more connections, and closes the others after their next answer. */
void server_drain(Server *server);

/* Closes every connection, and waits for their handlers. */
void server_stop(Server *server);
