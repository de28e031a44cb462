#include "server/http/exchange.h"

#include <inttypes.h>
#include <netdb.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "api/http/router.h"
#include "api/status/metrics.h"
#include "api/work/clock.h"
#include "server/http/framing.h"
#include "server/http/streaming.h"
#include "server/process/log.h"

#define LINGER SECONDS(5)
#define SPARE_TIMEOUT SECONDS(2) /* for the headers of a connection past the limit */

enum {
    LINGER_SILENCE_MILLISECONDS = 500,
    DRAIN_MAX = 256 << 20,
    UNIX_SEND_BUFFER = 1 << 20,
    SLOWEST_BODY = 1024,      /* bytes a second */
    STATUS_CLIENT_LEFT = 499, /* for the log alone, as in nginx's */
};

/* One connection, and the request that it is in the middle of. */
typedef struct Exchange {
    Server *server;
    LIST_ENTRY(Exchange) link;
    int socket;
    atomic_bool counted;            /* towards --max-connections; if not, it gets one answer, and none from the API */
    _Atomic uint64_t waiting_since; /* for a request's headers; 0 once they are here */
    _Atomic uint64_t body_kept_up;  /* when the body was last arriving at SLOWEST_BODY; 0 unless one is awaited */

    bool answered, left_unread;
    uint64_t start, body_limit;
    Bytes target, headers, body;
    size_t charged, drained;
    Request request;
    Response response;
    Streaming streaming;
} Exchange;

static void drop_body(Exchange *exchange) {
    budget_return(request_memory(exchange->server->service, &exchange->request), exchange->charged);
    bytes_free(&exchange->body);
    exchange->charged = 0;
}

static void finish(Exchange *exchange) {
    if (exchange->waiting_since) return;
    drop_body(exchange);
    if (exchange->response.stream) exchange->server->streams--;
    response_free(&exchange->response);
    reserve_release(exchange->request.reserve);
    exchange->request.reserve = NULL;
    exchange->headers.size = exchange->drained = 0;
    exchange->answered = exchange->left_unread = false;
    exchange->body_kept_up = 0;
    exchange->waiting_since = clock_now();
    exchange->server->in_flight--;
}

void exchange_connection(void *owner, struct MHD_Connection *connection, void **context,
                         enum MHD_ConnectionNotificationCode event) {
    Server *server = owner;
    Exchange *exchange = *context;
    pthread_mutex_lock(&server->exchanges_mutex);
    if (event == MHD_CONNECTION_NOTIFY_STARTED && (exchange = *context = calloc(1, sizeof *exchange))) {
        exchange->server = server;
        exchange->socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        /* TCP's buffer grows by itself. With this one's default, a batch of observations takes several turns. */
        if (server->access->listener->is_unix)
            setsockopt(exchange->socket, SOL_SOCKET, SO_SNDBUF, &(int){UNIX_SEND_BUFFER}, sizeof(int));
        exchange->counted = budget_take(&server->service->connections, 1, NULL);
        exchange->waiting_since = clock_now();
        LIST_INSERT_HEAD(&server->exchanges, exchange, link);
    } else if (exchange) {
        LIST_REMOVE(exchange, link);
        finish(exchange);
        budget_return(&server->service->connections, exchange->counted);
        bytes_free(&exchange->target);
        bytes_free(&exchange->headers);
        free(exchange);
    }
    pthread_mutex_unlock(&server->exchanges_mutex);
}

void server_sweep(Server *server) {
    uint64_t timeout = SECONDS(server->service->limits.connection_timeout), now = clock_now();
    pthread_mutex_lock(&server->exchanges_mutex);
    for (Exchange *exchange = LIST_FIRST(&server->exchanges); exchange; exchange = LIST_NEXT(exchange, link)) {
        uint64_t since = exchange->waiting_since;
        if (!since) since = exchange->body_kept_up;
        uint64_t allowed = exchange->counted ? timeout : SPARE_TIMEOUT;
        if (since && allowed && since + allowed < now) shutdown(exchange->socket, SHUT_RDWR);
    }
    pthread_mutex_unlock(&server->exchanges_mutex);
}

/* A proxy may send the whole URL (RFC 9112, 3.2.2). */
static const char *without_authority(const char *target) {
    const char *scheme_end = *target == '/' ? NULL : strstr(target, "://");
    return scheme_end ? scheme_end + 3 + strcspn(scheme_end + 3, "/?") : target;
}

/* This is the only sight of the target before libmicrohttpd decodes %2F and %00 in it. */
void *exchange_begin(void *server, const char *target, struct MHD_Connection *connection) {
    (void)server;
    Exchange *exchange = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    if (!exchange) return NULL;
    finish(exchange);
    exchange->start = clock_now();
    exchange->target.size = 0;
    const char *path = target ? without_authority(target) : "";
    bytes_append(&exchange->target, path, strlen(path));
    return exchange;
}

static bool client_left(const void *client) {
    struct pollfd watch = {.fd = ((const Exchange *)client)->socket, .events = POLLRDHUP};
    return poll(&watch, 1, 0) > 0;
}

static enum MHD_Result add_header(void *headers, enum MHD_ValueKind kind, const char *name, const char *value) {
    (void)kind;
    bytes_append(headers, &(Header){name, value ? value : ""}, sizeof(Header));
    return MHD_YES;
}

static void log_request(const Exchange *exchange, struct MHD_Connection *connection, const Response *response) {
    LogLevel level = response->status == 503 ? LOG_WARN : response->status >= 500 ? LOG_ERROR : LOG_INFO;
    if (!log_wants(level)) return;
    char client[INET6_ADDRSTRLEN] = "unix";
    if (!exchange->server->access->listener->is_unix)
        getnameinfo(MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr,
                    sizeof(struct sockaddr_in6), client, sizeof client, NULL, 0, NI_NUMERICHOST);
    /* The query is left out, in case someone has put a secret there. */
    int path_length = strcspn(exchange->request.target, "?");
    int problem_length = response->status >= 500 && response->body.size ? response->body.size - 1 : 0;
    log_line(level, "%s %.20s %.*s %u %zuB %.3fms%s%.*s", client, exchange->request.method,
             path_length < 300 ? path_length : 300, exchange->request.target, response->status, response->body.size,
             (clock_now() - exchange->start) / 1e6, problem_length ? " " : "", problem_length,
             problem_length ? (const char *)response->body.data : "");
}

static struct MHD_Response *make_reply(Exchange *exchange) {
    Response *response = &exchange->response;
    if (!response->stream)
        return MHD_create_response_from_buffer(response->body.size, response->body.data, MHD_RESPMEM_PERSISTENT);
    exchange->server->streams++;
    exchange->streaming = (Streaming){.server = exchange->server, .request = &exchange->request, .response = response};
    return streaming_response(&exchange->streaming);
}

/* The body stays ours until exchange_end. */
static enum MHD_Result send_response(Exchange *exchange, struct MHD_Connection *connection) {
    Server *server = exchange->server;
    Response *response = &exchange->response;
    drop_body(exchange);
    if (!response->memory) metrics_request(server->service->metrics, METRICS_NO_ROUTE, response->status, 0);
    access_share(server->access, &exchange->request, response);
    log_request(exchange, connection, response);
    struct MHD_Response *reply = make_reply(exchange);
    if (!reply) return MHD_NO;
    if (response->type) {
        MHD_add_response_header(reply, "Content-Type", response->type);
        MHD_add_response_header(reply, "X-Content-Type-Options", "nosniff");
    }
    if (server->draining || !exchange->counted || response->stream)
        MHD_add_response_header(reply, "Connection", "close");
    Header header;
    for (size_t offset = 0; response_next_header(response, &offset, &header);)
        MHD_add_response_header(reply, header.name, header.value);
    enum MHD_Result result = MHD_queue_response(connection, response->status, reply);
    MHD_destroy_response(reply);
    return result;
}

static void refuse(Exchange *exchange, const Error *error) {
    response_problem(&exchange->response, error);
    exchange->answered = true;
    drop_body(exchange);
}

static bool check_size(const Exchange *exchange, uint64_t size, Error *error) {
    const Service *service = exchange->server->service;
    if (size > exchange->body_limit)
        return FAIL(error, ERROR_TOO_LARGE, "body_limit",
                    "The body is over the limit of %" PRId64 " bytes (--max-body).", service->limits.body);
    return size <= SMALL_ALLOCATION || budget_could_hold(&service->memory, size, error);
}

static bool check_room(Exchange *exchange, Error *error) {
    if (exchange->server->draining)
        return FAIL(error, ERROR_UNAVAILABLE, "shutting_down", "The server is shutting down.");
    if (!exchange->counted) exchange->counted = budget_take(&exchange->server->service->connections, 1, error);
    /* A busy daemon must still answer its health checks and show its metrics. */
    return exchange->counted || !request_is_for_api(&exchange->request);
}

/* An answer at this point ends the connection, so only one that saves an upload is sent now. */
static enum MHD_Result take_headers(Exchange *exchange, struct MHD_Connection *connection, const char *method) {
    exchange->waiting_since = 0;
    exchange->server->in_flight++;
    MHD_get_connection_values(connection, MHD_HEADER_KIND, add_header, &exchange->headers);
    if (exchange->target.failed || exchange->headers.failed) return MHD_NO;
    Request *request = &exchange->request;
    *request = (Request){.method = method,
                         .target = (const char *)exchange->target.data,
                         .headers = (const Header *)exchange->headers.data,
                         .header_count = exchange->headers.size / sizeof(Header),
                         .client_left = client_left,
                         .client = exchange};
    const char *length = request_header(request, "Content-Length");
    uint64_t size = length ? strtoull(length, NULL, 10) : 0;
    Error error;
    if (!framing_check(request, &error)) {
        refuse(exchange, &error);
        exchange->left_unread = true;
        return send_response(exchange, connection);
    }
    exchange->answered =
        !access_admit(exchange->server->access, request, (char *)exchange->target.data, &exchange->response) ||
        (size > SMALL_ALLOCATION && !router_wants_body(exchange->server->service, request, &exchange->response));
    if (!exchange->answered)
        request->reserve = router_reserve(exchange->server->service, request, &exchange->body_limit);
    if (!exchange->answered && !(check_room(exchange, &error) && check_size(exchange, size, &error)))
        refuse(exchange, &error);
    exchange->left_unread = exchange->answered && (size || request_header(request, "Transfer-Encoding"));
    if (exchange->left_unread) return send_response(exchange, connection);
    exchange->body_kept_up = clock_now();
    return MHD_YES;
}

/* Memory is charged as the bytes come, so a client that announces much and sends little holds none. */
static bool keep_data(Exchange *exchange, const char *data, size_t size, Error *error) {
    size_t total = exchange->body.size + size;
    if (!check_size(exchange, total, error)) return false;
    if (total > SMALL_ALLOCATION) {
        Budget *memory = request_memory(exchange->server->service, &exchange->request);
        if (!budget_take(memory, total - exchange->charged, error)) return false;
        exchange->charged = total;
    }
    bytes_append(&exchange->body, data, size);
    return !exchange->body.failed || error_no_memory(error);
}

/* libmicrohttpd cannot answer in the middle of a body, so the rest of a refused one is read and dropped. */
static enum MHD_Result take_data(Exchange *exchange, const char *data, size_t size) {
    uint64_t earned = exchange->body_kept_up + size * (SECONDS(1) / SLOWEST_BODY), now = clock_now();
    exchange->body_kept_up = earned < now ? earned : now;
    Error error;
    if (!exchange->answered && !exchange->charged && exchange->body.size + size > SMALL_ALLOCATION)
        exchange->answered = !router_wants_body(exchange->server->service, &exchange->request, &exchange->response);
    if (exchange->answered)
        exchange->drained += size;
    else if (!keep_data(exchange, data, size, &error))
        refuse(exchange, &error);
    return exchange->drained <= DRAIN_MAX ? MHD_YES : MHD_NO;
}

enum MHD_Result exchange_advance(void *server, struct MHD_Connection *connection, const char *path, const char *method,
                                 const char *version, const char *data, size_t *size, void **context) {
    (void)path, (void)version;
    Exchange *exchange = *context;
    if (!exchange) return MHD_NO;
    if (exchange->waiting_since) return take_headers(exchange, connection, method);
    if (*size) {
        size_t taken = *size;
        *size = 0;
        return take_data(exchange, data, taken);
    }
    exchange->body_kept_up = 0;
    if (!exchange->answered) {
        exchange->request.body = exchange->body.size ? bytes_span(&exchange->body) : (Span){(const uint8_t *)"", 0};
        router_answer(((Server *)server)->service, &exchange->request, &exchange->response);
    }
    return send_response(exchange, connection);
}

/* Closing a socket with bytes unread resets it, and a client that is still sending would never see its answer. */
static void linger(int socket) {
    char dropped[KIB(64)];
    struct pollfd watch = {.fd = socket, .events = POLLIN};
    for (uint64_t end = clock_now() + LINGER; clock_now() < end && poll(&watch, 1, LINGER_SILENCE_MILLISECONDS) > 0;)
        if (recv(socket, dropped, sizeof dropped, MSG_DONTWAIT) <= 0) return;
}

void exchange_end(void *server, struct MHD_Connection *connection, void **context,
                  enum MHD_RequestTerminationCode reason) {
    (void)server;
    Exchange *exchange = *context;
    if (!exchange) return;
    if (exchange->body_kept_up) log_request(exchange, connection, &(Response){.status = STATUS_CLIENT_LEFT});
    if (exchange->left_unread && reason == MHD_REQUEST_TERMINATED_COMPLETED_OK) linger(exchange->socket);
    finish(exchange);
}
