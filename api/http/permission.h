/* What each role may do. One rule covers every route, by its method and its path:
 *
 *   - Every role may GET.
 *   - Any other method needs `write` or `admin`.
 *   - Under /v1/COLLECTION/{id}, `write` must also own that thing, unless the route is marked LEAVES_AS_IS.
 */
#pragma once

#include "api/http/call.h"

/* The instances or the environments, if the route's first argument is the id of one. */
struct Registry *route_registry(const Service *service, const Route *route);

/* Whether the route may change the thing that its first argument names. */
bool route_changes_thing(const Route *route);

/* `id` is the path's first argument, or NULL. A thing that does not exist is left for the handler to report. */
bool permission_check(Service *service, const Caller *caller, const Route *route, const char *id, Error *error);
