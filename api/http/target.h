/* Takes a request's target apart. It is split before it is decoded, so %2F is no slash and %26 no ampersand. */
#pragma once

#include <cjson/cJSON.h>

#include "api/work/scope.h"

enum { TARGET_ARGS = 2 };

/* Whether the target's path fits a pattern such as "/v1/roms/{id}/file". `args` get the undecoded {parts}. */
bool target_match(const char *target, const char *pattern, Span args[TARGET_ARGS]);

/* Percent-decoded UTF-8 text that lasts as long as the scope. */
const char *target_decode(Span text, bool plus_is_space, Scope *scope, Error *error);

/* The query as an object of strings that lasts as long as the scope. */
const cJSON *target_query(const char *target, Scope *scope, Error *error);
