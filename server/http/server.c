#include "server/http/server.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "server/http/exchange.h"
#include "server/http/tls.h"
#include "server/process/log.h"

static void log_library(void *context, const char *format, va_list args) {
    (void)context;
    if (!log_wants(LOG_DEBUG)) return;
    char text[256];
    vsnprintf(text, sizeof text, format, args);
    log_line(LOG_DEBUG, "libmicrohttpd: %.*s", (int)strcspn(text, "\n"), text);
}

bool server_start(Server *server, Error *error) {
    const Limits *limits = &server->service->limits;
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_HTTPS_CERT_CALLBACK, 0, (void *)tls_give_certificate},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, TLS_PRIORITIES},
        {MHD_OPTION_LISTEN_SOCKET, server->access->listener->socket, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, limits->connections + SPARE_CONNECTIONS, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, limits->connection_timeout, NULL},
        {MHD_OPTION_THREAD_STACK_SIZE, THREAD_STACK_SIZE, NULL},
        {MHD_OPTION_END, 0, NULL},
    };
    pthread_mutex_init(&server->exchanges_mutex, NULL);
    bool tls = server->tls;
    unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC | MHD_USE_ERROR_LOG |
                     (tls ? MHD_USE_TLS : 0);
    server->daemon = MHD_start_daemon(flags, 0, NULL, NULL, exchange_advance, server,            //
                                      MHD_OPTION_EXTERNAL_LOGGER, log_library, NULL,             //
                                      MHD_OPTION_NOTIFY_CONNECTION, exchange_connection, server, //
                                      MHD_OPTION_URI_LOG_CALLBACK, exchange_begin, server,       //
                                      MHD_OPTION_NOTIFY_COMPLETED, exchange_end, server,         //
                                      MHD_OPTION_ARRAY, options + (tls ? 0 : 2), MHD_OPTION_END);
    return server->daemon ||
           FAIL(error, ERROR_REFUSED, "listen_failed", "The HTTP server does not start. --log-level debug says more.");
}

void server_drain(Server *server) {
    if (atomic_exchange(&server->draining, true)) return;
    /* The socket has to stay open until the daemon stops, but this already has new clients refused. */
    shutdown(MHD_quiesce_daemon(server->daemon), SHUT_RDWR);
}

void server_stop(Server *server) {
    server_drain(server);
    server->service->stopping = true;
    MHD_stop_daemon(server->daemon);
    pthread_mutex_destroy(&server->exchanges_mutex);
}
