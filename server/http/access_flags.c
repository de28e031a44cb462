/* Reads --allow-host and --cors-origin. */
#include <strings.h>

#include "server/http/access.h"

static bool param_name(const Param *param, const ParamValue *value, Error *error) {
    NameList *list = param->out;
    if (list->count == ACCESS_LIST_MAX)
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s is given more than %d times.", value->name,
                    ACCESS_LIST_MAX);
    list->items[list->count++] = value->json->valuestring;
    return true;
}

/* A Host's port is not compared, so one that is given here is dropped. */
bool param_host(const Param *param, const ParamValue *value, Error *error) {
    char *name = value->json->valuestring, *port = name + strcspn(name, ":");
    if (port == name || strchr(name, '/') || (strchr(name, '*') && strcmp(name, "*") != 0))
        return param_expected(value, error, "a name such as famid.example.org, or *");
    *port = 0;
    return param_name(param, value, error);
}

/* An address bar shows an origin with a slash after it, and a browser leaves out the scheme's own port. */
bool param_origin(const Param *param, const ParamValue *value, Error *error) {
    char *origin = value->json->valuestring, *scheme_end = strstr(origin, "://");
    char *slash = scheme_end ? strchr(scheme_end + 3, '/') : NULL;
    if (strcmp(origin, "*") != 0 && (!scheme_end || strchr(origin, '*') || (slash && slash[1])))
        return param_expected(value, error, "an origin such as https://example.org:8080, or *");
    if (slash) *slash = 0;
    char *port = strrchr(origin, ':');
    if ((!strncasecmp(origin, "http:", 5) && !strcmp(port, ":80")) ||
        (!strncasecmp(origin, "https:", 6) && !strcmp(port, ":443")))
        *port = 0;
    return param_name(param, value, error);
}
