/* Reading the lists in an environment's requests, which can have thousands of items. */
#pragma once

#include "api/json/params.h"

/* Fails unless it is a list of `count` items. `each` is what it has an item for, such as "console". */
bool list_has_one_for(const ParamValue *list, size_t count, const char *each, Error *error);

/* Reads item `index` of a list as an integer from 0 to `most`. It is quick, because it names the item only to refuse
 * it. */
bool list_read_integer(const ParamValue *list, const cJSON *node, size_t index, int64_t most, int64_t *out,
                       Error *error);

/* Reads a whole list of such integers. The result lasts as long as the list's scope. */
int64_t *list_read_integers(const ParamValue *list, int64_t most, size_t *count, Error *error);

#define SCHEMA_INDEXES SCHEMA_LIST("{\"type\":\"integer\",\"minimum\":0}")

/* A file in base64, as a Span. */
#define PARAM_BASE64(name, out) PARAM(name, param_base64, Span, out), .named = "Base64"
ParamReader param_base64;
