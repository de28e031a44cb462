#include "server/http/listener.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

const char *listener_path(const Listener *listener) {
    return ((const struct sockaddr_un *)&listener->address)->sun_path;
}

static bool parse_unix(Listener *listener, const char *path, Error *error) {
    struct sockaddr_un *address = (struct sockaddr_un *)&listener->address;
    if (!*path || strlen(path) >= sizeof address->sun_path)
        return FAIL(error, ERROR_INVALID, "invalid_value", "--listen unix:PATH needs a path of 1 to %zu bytes.",
                    sizeof address->sun_path - 1);
    address->sun_family = AF_UNIX;
    memcpy(address->sun_path, path, strlen(path) + 1);
    listener->address_size = sizeof *address;
    return listener->is_unix = true;
}

static bool is_loopback(const struct sockaddr_storage *address) {
    if (address->ss_family == AF_INET6) return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
    return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

bool listener_parse(Listener *listener, const char *text, Error *error) {
    *listener = (Listener){.socket = -1};
    if (!strncmp(text, "unix:", 5)) return parse_unix(listener, text + 5, error);
    const char *colon = strrchr(text, ':'), *port = colon ? colon + 1 : "";
    int length = colon ? colon - text : 0;
    if (!length || length >= (int)sizeof listener->host || !*port || port[strspn(port, "0123456789")] ||
        strtoul(port, NULL, 10) > 65535)
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "--listen must be HOST:PORT, with a port from 0 to 65535, or unix:PATH, not \"%.200s\".", text);
    listener->port = strtoul(port, NULL, 10);
    char name[sizeof listener->host];
    bool brackets = length >= 2 && text[0] == '[' && text[length - 1] == ']';
    snprintf(name, sizeof name, "%.*s", length - 2 * brackets, text + brackets);
    snprintf(listener->host, sizeof listener->host, strchr(name, ':') ? "[%.250s]" : "%s", name);

    struct addrinfo *found;
    int code = getaddrinfo(name, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (code) return FAIL(error, ERROR_INVALID, "invalid_value", "--listen: %s: %s.", name, gai_strerror(code));
    const struct addrinfo *best = found; /* IPv4 if the name has both, since every client tries that */
    for (const struct addrinfo *other = found->ai_next; other; other = other->ai_next)
        if (other->ai_family == AF_INET && best->ai_family != AF_INET) best = other;
    memcpy(&listener->address, best->ai_addr, listener->address_size = best->ai_addrlen);
    freeaddrinfo(found);
    listener->is_loopback = is_loopback(&listener->address);
    return true;
}

static void remove_dead_socket(const Listener *listener) {
    struct stat file;
    if (lstat(listener_path(listener), &file) != 0 || !S_ISSOCK(file.st_mode)) return;
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (probe < 0) return;
    if (connect(probe, (const struct sockaddr *)&listener->address, listener->address_size) != 0 &&
        errno == ECONNREFUSED)
        unlink(listener_path(listener));
    close(probe);
}

bool listener_open(Listener *listener, Error *error) {
    if (listener->is_unix) remove_dead_socket(listener);
    struct sockaddr *address = (struct sockaddr *)&listener->address;
    int fd = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool ok = fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
              bind(fd, address, listener->address_size) == 0 &&
              (!listener->is_unix || chmod(listener_path(listener), 0660) == 0) && listen(fd, SOMAXCONN) == 0;
    if (!ok) {
        if (listener->is_unix)
            error_format(error, ERROR_UNAVAILABLE, "listen_failed", "Cannot listen on unix:%s: %s.",
                         listener_path(listener), strerror(errno));
        else
            error_format(error, ERROR_UNAVAILABLE, "listen_failed", "Cannot listen on %s:%u: %s.", listener->host,
                         listener->port, strerror(errno));
        if (fd >= 0) close(fd);
        return false;
    }
    listener->socket = fd;
    if (!listener->is_unix && getsockname(fd, address, &listener->address_size) == 0)
        listener->port = ntohs(((struct sockaddr_in *)address)->sin_port); /* IPv6 keeps it in the same place */
    return true;
}

void listener_close(Listener *listener) {
    if (listener->socket < 0) return;
    if (listener->is_unix) unlink(listener_path(listener));
    close(listener->socket);
    listener->socket = -1;
}
