#include "api/http/permission.h"

#include <string.h>

#include "api/service/holdings.h"
#include "api/service/registry.h"

/* Whether the route's path is /v1/COLLECTION, or lies under it. */
static bool route_is_under(const Route *route, const char *collection) {
    size_t prefix = strlen("/v1/"), length = strlen(collection);
    return !strncmp(route->path, "/v1/", prefix) && !strncmp(route->path + prefix, collection, length) &&
           strchr("/", route->path[prefix + length]);
}

Registry *route_registry(const Service *service, const Route *route) {
    if (route_is_under(route, "envs")) return service->envs;
    return route_is_under(route, "instances") ? service->instances : NULL;
}

bool route_changes_thing(const Route *route) {
    return strcmp(route->method, "GET") != 0 && strchr(route->path, '{') && !(route->flags & LEAVES_AS_IS);
}

/* Leaves `owner` as it is if there is no such thing. */
static bool find_owner(Service *service, const Route *route, const char *id, char owner[OWNER_SIZE], Error *error) {
    Registry *registry = route_registry(service, route);
    if (registry) {
        registry_owner(registry, id, owner);
        return true;
    }
    for (const char *const *collection = STORED_COLLECTIONS; *collection; collection++)
        if (route_is_under(route, *collection)) return holdings_owner(service, *collection, id, owner, error);
    *owner = 0; /* things that have no owners are the admins' */
    return true;
}

bool permission_check(Service *service, const Caller *caller, const Route *route, const char *id, Error *error) {
    if (caller->role == ROLE_ADMIN || !strcmp(route->method, "GET")) return true;
    if (caller->role == ROLE_READ)
        return FAIL(error, ERROR_FORBIDDEN, "forbidden_role", "The token \"%s\" has the role read, so it can only GET.",
                    caller->name);
    if (!route_changes_thing(route)) return true;
    char owner[OWNER_SIZE];
    memcpy(owner, caller->name, sizeof owner);
    if (!find_owner(service, route, id, owner, error)) return false;
    if (caller_may_change(caller, owner)) return true;
    if (!*owner)
        return FAIL(error, ERROR_FORBIDDEN, "not_owner",
                    "%.64s was made with no token, so only an admin can change it.", id);
    return FAIL(error, ERROR_FORBIDDEN, "not_owner",
                "%.64s belongs to \"%s\". Only its owner or an admin can change it.", id, owner);
}
