#include "server/http/access.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "api/http/target.h"

#define URL_TOKEN "access_token="

void access_set_tokens(Access *access, Tokens tokens) {
    pthread_mutex_lock(&access->tokens_mutex);
    tokens_free(&access->tokens);
    access->tokens = tokens;
    pthread_mutex_unlock(&access->tokens_mutex);
}

static bool identify(Access *access, const char *token, Caller *caller, Error *error) {
    pthread_mutex_lock(&access->tokens_mutex);
    bool found = tokens_find(&access->tokens, (Span){(const uint8_t *)token, strlen(token)}, caller);
    pthread_mutex_unlock(&access->tokens_mutex);
    return found || FAIL(error, ERROR_UNAUTHORIZED, "unauthorized",
                         "The token is not one of those in the server's --token-file or --tokens.");
}

static bool check_header_token(Access *access, Request *request, Error *error) {
    const char *given = request_header(request, "Authorization");
    if (!given || strncasecmp(given, "Bearer ", 7) != 0)
        return FAIL(error, ERROR_UNAUTHORIZED, "unauthorized", "This server needs Authorization: Bearer TOKEN.");
    return identify(access, given + 7 + strspn(given + 7, " "), &request->caller, error);
}

/* The query's pair that holds a token (RFC 6750, 2.3), or NULL. */
static char *find_url_token(char *target) {
    char *separator = strchr(target, '?');
    while (separator && strncmp(separator + 1, URL_TOKEN, strlen(URL_TOKEN)) != 0)
        separator = strchr(separator + 1, '&');
    return separator ? separator + 1 : NULL;
}

/* A URL ends up in pages, histories and proxies' logs, so it may carry no token that can change anything. */
static bool check_url_token(Access *access, Request *request, char *pair, Error *error) {
    char *value = pair + strlen(URL_TOKEN), *end = value + strcspn(value, "&");
    Scope scope = {0};
    const char *token = target_decode((Span){(const uint8_t *)value, end - value}, false, &scope, NULL);
    bool found = identify(access, token ? token : "", &request->caller, error);
    scope_close(&scope);
    if (*end)
        memmove(pair, end + 1, strlen(end));
    else
        pair[-1] = 0;
    return found && (request->caller.role == ROLE_READ ||
                     FAIL(error, ERROR_UNAUTHORIZED, "unauthorized",
                          "Only a token with the role read may be in the URL. Send Authorization: Bearer TOKEN."));
}

static bool listed(const NameList *list, const char *name, size_t length) {
    for (size_t i = 0; i < list->count; i++) {
        const char *item = list->items[i];
        if (!strcmp(item, "*") || (strlen(item) == length && !strncasecmp(item, name, length))) return true;
    }
    return false;
}

/* Only a name that someone else's DNS answers for is a danger. An address is none, and nor is a name with no dot. */
static bool check_host(const Access *access, const char *host, Error *error) {
    const Listener *listener = access->listener;
    if (!host || listener->is_unix || (access->has_token && !listener->is_loopback)) return true;
    char name[256];
    bool brackets = *host == '[';
    snprintf(name, sizeof name, "%.*s", (int)strcspn(host + brackets, brackets ? "]" : ":"), host + brackets);
    struct in6_addr address;
    if (inet_pton(brackets ? AF_INET6 : AF_INET, name, &address) == 1 || !strcasecmp(name, "localhost") ||
        !strcasecmp(name, listener->host) || (!listener->is_loopback && !strchr(name, '.')) ||
        listed(&access->hosts, name, strlen(name)))
        return true;
    return FAIL(error, ERROR_FORBIDDEN, "forbidden_host",
                "This server does not answer to the Host \"%.100s\". Use its address, or start it with --allow-host.",
                name);
}

static bool check_origin(const Access *access, const Request *request, const char *host, Error *error) {
    const char *origin = request_header(request, "Origin");
    if (!origin) {
        /* An <img> or <script> on another site sends no Origin, but its browser says where it is. */
        const char *site = request_header(request, "Sec-Fetch-Site");
        if (!site || !strstr(site, "-site")) return true;
        const char *destination = request_header(request, "Sec-Fetch-Dest");
        if (destination && !strcmp(destination, "document")) return true; /* a link that the user followed */
        origin = request_header(request, "Referer");
        if (!origin) origin = "null";
    }
    const char *scheme_end = strstr(origin, "://"), *authority = scheme_end ? scheme_end + 3 : origin;
    size_t authority_length = strcspn(authority, "/"), length = authority - origin + authority_length;
    bool own =
        scheme_end && host && strlen(host) == authority_length && !strncasecmp(authority, host, authority_length);
    return own || listed(&access->origins, origin, length) ||
           FAIL(error, ERROR_FORBIDDEN, "forbidden_origin",
                "Pages from the Origin \"%.*s\" may not use this server, unless it is started with --cors-origin.",
                length < 100 ? (int)length : 100, origin);
}

static bool answer_preflight(const Request *request, Response *response) {
    if (strcmp(request->method, "OPTIONS") != 0 || !request_header(request, "Access-Control-Request-Method") ||
        !request_header(request, "Origin"))
        return false;
    const char *headers = request_header(request, "Access-Control-Request-Headers");
    *response = (Response){.status = 204};
    response_header(response, "Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, PATCH, DELETE");
    response_header(response, "Access-Control-Allow-Headers", "%s",
                    headers && *headers ? headers : "Authorization, Content-Type");
    response_header(response, "Access-Control-Allow-Private-Network", "true");
    response_header(response, "Access-Control-Max-Age", "7200");
    return true;
}

bool access_admit(Access *access, Request *request, char *target, Response *response) {
    Error error;
    const char *host = request_header(request, "Host");
    bool needs_token = access->has_token && request_is_for_api(request);
    char *url_token = needs_token ? find_url_token(target) : NULL;
    /* A page that knows a token may be anywhere. What its scripts can read is still up to --cors-origin. */
    if (check_host(access, host, &error) && (url_token || check_origin(access, request, host, &error))) {
        if (answer_preflight(request, response)) return false; /* a browser sends it without the token */
        if (!needs_token) return true;
        if (url_token ? check_url_token(access, request, url_token, &error)
                      : check_header_token(access, request, &error))
            return true;
    }
    response_problem(response, &error);
    return false;
}

void access_share(const Access *access, const Request *request, Response *response) {
    if (!access->origins.count) return;
    response_header(response, "Vary", "Origin");
    const char *origin = request_header(request, "Origin");
    if (!origin || !listed(&access->origins, origin, strlen(origin))) return;
    response_header(response, "Access-Control-Allow-Origin", "%s", origin);
    response_header(response, "Access-Control-Expose-Headers",
                    "Location, ETag, Content-Disposition, Retry-After, Famid-Revision, Famid-Keeps-Consoles");
}
