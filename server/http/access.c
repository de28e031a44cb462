#include "server/http/access.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <nettle/memops.h>
#include <nettle/sha2.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "api/json/reader.h"

static void digest_of(const void *text, size_t size, uint8_t digest[SHA256_DIGEST_SIZE]) {
    struct sha256_ctx sha256;
    sha256_init(&sha256);
    sha256_update(&sha256, size, text);
    sha256_digest(&sha256, SHA256_DIGEST_SIZE, digest);
}

bool access_set_token(Access *access, Span text, Error *error) {
    Scope scope = {0};
    bool ok = json_to_utf8(&text, &scope, NULL);
    while (text.size && isspace(text.data[0])) text = (Span){text.data + 1, text.size - 1};
    while (text.size && isspace(text.data[text.size - 1])) text.size--;
    for (size_t i = 0; i < text.size; i++) ok = ok && text.data[i] >= ' ' && text.data[i] <= '~';
    access->has_token = ok && text.size;
    if (access->has_token) digest_of(text.data, text.size, access->token_digest);
    scope_close(&scope);
    return access->has_token ||
           FAIL(error, ERROR_REFUSED, "invalid_token", "--token-file must hold a token: one line of printable ASCII.");
}

/* Digests are compared, so that the time taken tells nothing of the token, not even its length. */
static bool check_token(const Access *access, const Request *request, Error *error) {
    if (!access->has_token || strncmp(request->target, "/v1", 3) != 0) return true;
    const char *given = request_header(request, "Authorization");
    if (!given || strncasecmp(given, "Bearer ", 7) != 0)
        return FAIL(error, ERROR_UNAUTHORIZED, "unauthorized", "This server needs Authorization: Bearer TOKEN.");
    given += 7 + strspn(given + 7, " ");
    uint8_t digest[SHA256_DIGEST_SIZE];
    digest_of(given, strlen(given), digest);
    return memeql_sec(digest, access->token_digest, sizeof digest) ||
           FAIL(error, ERROR_UNAUTHORIZED, "unauthorized", "The token is not the one in the server's --token-file.");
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

bool access_admit(const Access *access, const Request *request, Response *response) {
    Error error;
    const char *host = request_header(request, "Host");
    if (check_host(access, host, &error) && check_origin(access, request, host, &error)) {
        if (answer_preflight(request, response)) return false; /* a browser sends it without the token */
        if (check_token(access, request, &error)) return true;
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
    response_header(response, "Access-Control-Expose-Headers", "Location, ETag, Content-Disposition, Retry-After");
}
