/* Who may talk to the daemon.
 *
 * A token keeps strangers out, and says who the caller is; api/http/permission.h has what they may do. The checks on
 * Host and Origin keep out the web pages that the user visits, which can reach a loopback address through the browser:
 * directly, when they send their Origin, or by pointing their own DNS name at it, when that name is the Host.
 */
#pragma once

#include <pthread.h>

#include "api/http/message.h"
#include "api/json/params.h"
#include "server/http/listener.h"
#include "server/http/tokens.h"

enum { ACCESS_LIST_MAX = 64 };

typedef struct {
    const char *items[ACCESS_LIST_MAX];
    size_t count;
} NameList;

/* Each adds a flag's value to a NameList. */
ParamReader param_host, param_origin;

typedef struct {
    const Listener *listener;
    bool has_token;
    pthread_mutex_t tokens_mutex;
    Tokens tokens;
    NameList origins, hosts; /* either may hold "*" */
} Access;

/* Takes the tokens over, in place of the earlier ones. Requests that are under way go on. */
void access_set_tokens(Access *access, Tokens tokens);

/* Judges a request by its headers, and fills in its `caller`. False means that `response` is its answer: a refusal, or
 * a preflight's. `target` is the request's own, and a token in it is taken out. */
bool access_admit(Access *access, Request *request, char *target, Response *response);

/* Adds what lets a chosen origin read the response. */
void access_share(const Access *access, const Request *request, Response *response);
