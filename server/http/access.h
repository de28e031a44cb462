/* Who may talk to the daemon.
 *
 * A token keeps strangers out. The checks on Host and Origin keep out the web pages that the user visits, which can
 * reach a loopback address through the browser: directly, when they send their Origin, or by pointing their own DNS
 * name at it, when that name is the Host.
 */
#pragma once

#include "api/http/message.h"
#include "server/http/listener.h"

enum { ACCESS_LIST_MAX = 64 };

typedef struct {
    const char *items[ACCESS_LIST_MAX];
    size_t count;
} NameList;

typedef struct {
    const Listener *listener;
    bool has_token;
    uint8_t token_digest[32];
    NameList origins, hosts; /* either may hold "*" */
} Access;

/* Takes the token from a file's text, less the BOM and white space that editors add. */
bool access_set_token(Access *access, Span text, Error *error);

/* Judges a request by its headers. False means that `response` is its answer: a refusal, or a preflight's. */
bool access_admit(const Access *access, const Request *request, Response *response);

/* Adds what lets a chosen origin read the response. */
void access_share(const Access *access, const Request *request, Response *response);
