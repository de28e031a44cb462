/* The listening socket, from the text of --listen. */
#pragma once

#include <sys/socket.h>

#include "core/base/error.h"

typedef struct {
    struct sockaddr_storage address;
    socklen_t address_size;
    char host[256]; /* as given, with an IPv6 address's brackets; empty for a Unix socket */
    bool is_unix, is_loopback;
    int socket; /* once open */
    unsigned port;
} Listener;

/* Reads HOST:PORT, [IPV6]:PORT or unix:PATH, and opens nothing. */
bool listener_parse(Listener *listener, const char *text, Error *error);

/* Takes the place of a Unix socket that a dead daemon left behind, but never of a live one or of another file. */
bool listener_open(Listener *listener, Error *error);

void listener_close(Listener *listener);

const char *listener_path(const Listener *listener);
