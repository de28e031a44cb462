/* famid serve: from the flags to a running daemon, and from a signal to a clean stop. */
#include <inttypes.h>
#include <malloc.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/roms/rom_store.h"
#include "api/service/events.h"
#include "api/work/clock.h"
#include "server/cli/command.h"
#include "server/cli/dat_files.h"
#include "server/cli/rom_files.h"
#include "server/http/server.h"
#include "server/process/host.h"
#include "server/process/log.h"
#include "server/process/secrets.h"

extern const EmbeddedFile DEMO_FILES[], DASHBOARD_FILES[];

enum { OTHER_FILES = SPARE_CONNECTIONS + 64, DAY = 86400, LAST_LOG_MILLISECONDS = 500 };

typedef struct {
    ServiceOptions service;
    Access access;
    Secrets secrets;
    const char *listen;
    int64_t threads, shutdown_timeout;
    int log_level;
    bool no_auth, no_demo, in_memory, stop_on_eof;
} Settings;

/* Bytes, or a number with K, M or G for powers of 1024. */
static bool param_size(const Param *param, const ParamValue *value, Error *error) {
    return parse_size(value->json->valuestring, param->out) ||
           param_expected(value, error, "a size such as 65536, 512K, 128M or 4G");
}

static void read_flags(const Command *command, char **args, Settings *settings, Scope *scope) {
    Limits *limits = &settings->service.limits;
    const Param flags[] = {
        {PARAM_TEXT("listen", &settings->listen), .placeholder = "HOST:PORT|unix:PATH",
         .help = "Port 0 picks a free one. Default: 127.0.0.1:6502."},
        {PARAM_TEXT("data", &settings->service.data), .placeholder = "DIR",
         .help = "Where the store is. Default: $XDG_DATA_HOME/famid, or ~/.local/share/famid."},
        {PARAM_BOOL("in-memory", &settings->in_memory), .help = "Keep the store in memory, and nothing on disk."},
        {PARAM_BOOL("keep-consoles", &settings->service.keep_consoles), .repeats = true,
         .help = "Save instances and environments, and bring them back after a restart."},
        {PARAM_INT("keep-every", &settings->service.keep_every, 1, DAY), .placeholder = "SECONDS",
         .help = "With --keep-consoles, how often to save one that changes. Default: 10."},
        {PARAM_INT("threads", &settings->threads, 1, 1024), .placeholder = "N",
         .help = "Workers for long steps and batches. Default: one a processor."},
        {PARAM_ROMDB(&settings->service.romdb)},
        {PARAM_DATS(&settings->service.dats)},
        {PARAM_FDS_BIOS(&settings->service.fds_bios)},
        {PARAM_BOOL("no-demo", &settings->no_demo), .help = "Do not add the demo game to the store."},
        {PARAM_TEXT("token-file", &settings->secrets.token_file.path), .placeholder = "F",
         .help = "Ask for the bearer token in this file under /v1."},
        {PARAM_TEXT("tokens", &settings->secrets.tokens.path), .placeholder = "F",
         .help = "Ask for one of the tokens in this file. A line is NAME read|write|admin TOKEN, then any quotas."},
        {PARAM_BOOL("no-auth", &settings->no_auth), .help = "Serve an address other than loopback with no token."},
        {PARAM_TEXT("tls-cert", &settings->secrets.tls_cert.path), .placeholder = "F",
         .help = "Serve HTTPS with this PEM chain."},
        {PARAM_TEXT("tls-key", &settings->secrets.tls_key.path), .placeholder = "F",
         .help = "The certificate's PEM key."},
        {PARAM("cors-origin", param_origin, NameList, &settings->access.origins), .repeats = true,
         .placeholder = "ORIGIN", .help = "Let pages from this origin in. May be repeated."},
        {PARAM("allow-host", param_host, NameList, &settings->access.hosts), .repeats = true, .placeholder = "NAME",
         .help = "Answer to this DNS name too. May be repeated."},
        {PARAM_CHOICE("log-level", &settings->log_level, LOG_LEVELS), .placeholder = "LEVEL",
         .help = "off, error, warn, info (a line for each request) or debug. Default: warn."},
        {PARAM("max-body", param_size, int64_t, &limits->body), .placeholder = "SIZE",
         .help = "Of a request's body. Default: 128M."},
        {PARAM("max-import", param_size, int64_t, &limits->import), .placeholder = "SIZE",
         .help = "Of all the files in an imported archive together. Default: 4G."},
        {PARAM("max-memory", param_size, int64_t, &limits->memory), .placeholder = "SIZE",
         .help = "Of consoles, loaded ROMs, requests and answers together. Default: half of the machine's."},
        {PARAM_INT("max-nesting", &limits->nesting, 1, MAX_NESTING), .placeholder = "N",
         .help = "Levels of JSON. Default: 64."},
        {PARAM_INT("max-json-values", &limits->json_values, 1, INT32_MAX), .placeholder = "N",
         .help = "Values in one JSON body. Default: 16000000."},
        {PARAM_INT("max-frames", &limits->frames, 1, INT32_MAX), .placeholder = "N",
         .help = "Frames that a console runs in one request. Default: 10000000."},
        {PARAM_INT("max-instances", &limits->instances, 1, INT32_MAX), .placeholder = "N",
         .help = "Consoles, those of environments included. Default: 65536."},
        {PARAM("max-store", param_size, int64_t, &limits->store), .placeholder = "SIZE",
         .help = "Of the stored ROMs, lists, saves, snapshots and verifications together. Default: no limit."},
        {PARAM_INT("max-queue", &limits->queue, 1, INT32_MAX), .placeholder = "N",
         .help = "Verifications that are queued or running. Default: 10000."},
        {PARAM_INT("max-connections", &limits->connections, 1, 1000000), .placeholder = "N",
         .help = "Open connections. Default: 4096."},
        {PARAM_INT("connection-timeout", &limits->connection_timeout, 0, DAY), .placeholder = "SECONDS",
         .help = "Close a connection that is idle or stalled so long; 0 for never. Default: 120."},
        {PARAM_INT("idle-timeout", &limits->idle_timeout, 0, 365 * DAY), .placeholder = "SECONDS",
         .help = "Delete an instance or environment that is unused so long. Default: 0, for never."},
        {PARAM_INT("shutdown-timeout", &settings->shutdown_timeout, 0, DAY), .placeholder = "SECONDS",
         .help = "How long requests in flight may go on after SIGTERM. Default: 25."},
        {PARAM_BOOL("stop-on-eof", &settings->stop_on_eof),
         .help = "Stop when standard input ends, as a pipe does when the program that holds it dies."},
        {0},
    };
    command_parse(command, args, flags, scope);
    settings->service.threads = settings->threads;
    log_set_level(settings->log_level);
}

/* A mistake in one file does not hold back the other. */
static void reload(Service *service, Settings *settings) {
    Error error;
    if (!secrets_load_tokens(&settings->secrets, &settings->access, &error))
        log_line(LOG_ERROR, "The tokens stay as they were. %s", error.detail);
    if (!secrets_load_certificate(&settings->secrets, &error))
        log_line(LOG_ERROR, "The certificate stays as it was. %s", error.detail);
    events_hang_up(service->events);
    log_line(LOG_INFO, "SIGHUP: reloading is done.");
}

static bool prepare_access(Settings *settings, Server *server, Error *error) {
    Secrets *secrets = &settings->secrets;
    settings->service.token_required = settings->access.has_token = secrets->token_file.path || secrets->tokens.path;
    const Listener *listener = settings->access.listener;
    if (!listener->is_loopback && !listener->is_unix && !settings->access.has_token && !settings->no_auth)
        return FAIL(error, ERROR_INVALID, "missing_field",
                    "Other machines can reach %s, so it needs --token-file or --tokens, or --no-auth to let anyone in.",
                    listener->host);
    if (!secrets->tls_cert.path != !secrets->tls_key.path)
        return FAIL(error, ERROR_INVALID, "missing_field", "--tls-cert and --tls-key go together.");
    server->access = &settings->access;
    server->tls = secrets->tls_cert.path;
    return secrets_load_tokens(secrets, &settings->access, error) && secrets_load_certificate(secrets, error);
}

static void fit_connections(Limits *limits) {
    int64_t files = machine_open_files(), room = files > 2 * OTHER_FILES ? files - OTHER_FILES : files / 2;
    if (limits->connections <= room) return;
    log_line(LOG_WARN, "The limit on open files leaves room for only %" PRId64 " connections.", room);
    limits->connections = room;
}

/* A full disk must not keep the daemon from serving what it has. */
static void add_demo(Service *service) {
    Error error;
    if (!rom_store_add_file(service, embedded_span(DEMO_FILES), DEMO_FILES->name, &error))
        log_line(LOG_WARN, "The demo game is not stored. %s", error.detail);
}

static void announce(const Server *server) {
    const Listener *listener = server->access->listener;
    if (listener->is_unix)
        printf("listening on unix:%s\n", listener_path(listener));
    else
        printf("listening on http%s://%s:%u\n", server->tls ? "s" : "", listener->host, listener->port);
    fflush(stdout);
}

static bool signalled(const sigset_t *signals, uint64_t patience) {
    return sigtimedwait(signals, NULL, &(struct timespec){patience / SECONDS(1), patience % SECONDS(1)}) > 0;
}

typedef struct {
    const sigset_t *signals;
    atomic_bool over;
} Opening;

static void *exit_if_signalled(void *context) {
    Opening *opening = context;
    while (!opening->over)
        if (signalled(opening->signals, MILLISECONDS(2))) _exit(EXIT_SUCCESS);
    return NULL;
}

/* A large store takes long to check or to bring up to date, and is none the worse for an exit at any moment. */
static Service *open_service(const ServiceOptions *options, const sigset_t *signals, Error *error) {
    Opening opening = {signals, false};
    pthread_t watcher;
    bool watched = pthread_create(&watcher, NULL, exit_if_signalled, &opening) == 0;
    Service *service = service_new(options, error);
    opening.over = true;
    if (watched) pthread_join(watcher, NULL);
    return service;
}

static void wait_for_requests(const Server *server, const sigset_t *signals, uint64_t patience) {
    for (uint64_t end = clock_now() + patience; server->in_flight && clock_now() < end;)
        if (signalled(signals, MILLISECONDS(5))) return;
}

static bool input_ended(void) {
    char unread[4096];
    return poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, 0) > 0 && read(STDIN_FILENO, unread, sizeof unread) <= 0;
}

/* Waits for half a second, or for a signal. */
static bool keep_running(Service *service, const sigset_t *stop_signals, Settings *settings) {
    sigset_t signals = *stop_signals;
    sigaddset(&signals, SIGHUP);
    int received = sigtimedwait(&signals, NULL, &(struct timespec){.tv_nsec = MILLISECONDS(500)});
    if (received == SIGHUP) reload(service, settings);
    return (received < 0 || received == SIGHUP) && !(settings->stop_on_eof && input_ended());
}

static void run_until_signalled(Server *server, const sigset_t *signals, Settings *settings) {
    for (size_t peak = 0; keep_running(server->service, signals, settings);) {
        service_sweep(server->service);
        server_sweep(server);
        log_flush(0);
        /* glibc keeps what was freed between blocks in use until it is asked for it. */
        size_t used = server->service->memory.used, highest = atomic_exchange(&server->service->memory.peak, used);
        if (highest > peak) peak = highest;
        if (peak < used + KIB(16384) || server->in_flight > server->streams) continue;
        malloc_trim(0);
        peak = used;
    }
    log_line(LOG_INFO, "Stopping, with %zu requests in flight.", (size_t)server->in_flight);
    server_drain(server);
    wait_for_requests(server, signals, SECONDS(settings->shutdown_timeout));
    server->service->stopping = true;
    wait_for_requests(server, signals, SECONDS(1)); /* for their 503s to go out */
    server_stop(server);
}

static bool run_daemon(Settings *settings, Listener *listener, Scope *scope, Error *error) {
    Server server = {0};
    if (!listener_parse(listener, settings->listen, error) || !prepare_access(settings, &server, error)) return false;
    if (settings->in_memory && settings->service.data)
        return FAIL(error, ERROR_INVALID, "invalid_value", "--in-memory and --data exclude each other.");
    if (settings->in_memory && settings->service.keep_consoles)
        return FAIL(error, ERROR_INVALID, "invalid_value", "--in-memory and --keep-consoles exclude each other.");
    if (!settings->in_memory && !settings->service.data && !(settings->service.data = host_data_folder(scope, error)))
        return false;
    fit_connections(&settings->service.limits);

    /* Every thread inherits the mask, which leaves these signals to this one. */
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    sigdelset(&signals, SIGHUP); /* the others stop the daemon */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    if (!(server.service = open_service(&settings->service, &signals, error))) return false;
    if (!settings->no_demo) add_demo(server.service);
    bool started = listener_open(listener, error) && server_start(&server, error);
    if (started) {
        announce(&server);
        run_until_signalled(&server, &signals, settings);
    }
    listener_close(listener);
    service_free(server.service);
    return started;
}

__attribute__((format(printf, 1, 2))) static void warn(const char *format, ...) {
    char text[2 * sizeof(Error)];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    log_line(LOG_WARN, "%s", text);
}

static int serve(const Command *command, char **args, Scope *scope) {
    Listener listener;
    Settings settings = {
        .service = {.limits = DEFAULT_LIMITS, .pages = DASHBOARD_FILES, .keep_every = 10, .warn = warn},
        .access = {.listener = &listener, .tokens_mutex = PTHREAD_MUTEX_INITIALIZER},
        .listen = "127.0.0.1:6502",
        .threads = host_processors(),
        .shutdown_timeout = 25,
        .log_level = LOG_WARN,
    };
    settings.service.limits.memory = host_memory() / 2;
    read_flags(command, args, &settings, scope);
    Error error;
    bool ran = run_daemon(&settings, &listener, scope, &error);
    secrets_free(&settings.secrets, &settings.access);
    log_flush(LAST_LOG_MILLISECONDS);
    return ran ? EXIT_SUCCESS : command_fail(&error);
}

const Command SERVE_COMMAND = {"serve", "", "Serve the HTTP API and the dashboard.", serve, 0, 0};
