/* libmicrohttpd's callbacks: they gather a request, hand it to the router, and send the response. The first argument
 * of each is the Server. */
#pragma once

#include <microhttpd.h>

void exchange_connection(void *server, struct MHD_Connection *connection, void **context,
                         enum MHD_ConnectionNotificationCode event);

void *exchange_begin(void *server, const char *target, struct MHD_Connection *connection);

enum MHD_Result exchange_advance(void *server, struct MHD_Connection *connection, const char *path, const char *method,
                                 const char *version, const char *data, size_t *size, void **context);

void exchange_end(void *server, struct MHD_Connection *connection, void **context,
                  enum MHD_RequestTerminationCode reason);
