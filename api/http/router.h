/* Finds a request's handler and runs it. HEAD, 404, 405, ETags and the metrics are dealt with here, for every route. */
#pragma once

#include "api/http/call.h"

/* Each subject's table of routes, then NULL. A table ends with {0}. */
extern const Route *const ROUTE_TABLES[];

/* Always gives a response, which the caller frees. HEAD is answered as GET: the sender leaves out the body. */
void router_answer(Service *service, const Request *request, Response *response);

/* Ask before keeping a body of more than SMALL_ALLOCATION bytes. False means that no route would read it, or not
 * from this caller, and `response` is the answer. Without this, a stranger could fill the memory through the paths that
 * need no token. */
bool router_wants_body(Service *service, const Request *request, Response *response);

/* The memory that is set aside for the thing that the request changes, or NULL. Put it in the request, and release it
 * after the response. `body_limit` gets the most bytes that the body may have. */
Reserve *router_reserve(Service *service, const Request *request, uint64_t *body_limit);
