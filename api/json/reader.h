/* Reads JSON into a cJSON tree, strictly and within limits.
 *
 * UTF-8 with or without a BOM and UTF-16 read alike. What cJSON lets through is refused here: bytes that are not
 * UTF-8, \u0000, malformed numbers and anything after the value. Walk a tree by `child` and `next`, since indexing is
 * linear, and match keys with strcmp, since cJSON's look-up ignores case. api/json/params.h does both.
 */
#pragma once

#include <cjson/cJSON.h>

#include "api/service/limits.h"
#include "api/work/budget.h"
#include "api/work/scope.h"

/* The tree lasts until the scope closes, and is charged to `memory`, which may be NULL, as long. */
const cJSON *json_read(Span text, const Limits *limits, Budget *memory, Scope *scope, Error *error);

/* A double cannot hold every 64-bit integer, so json_read keeps the text of each number longer than 15 characters.
 * NULL for the others, whose `valuedouble` is exact enough. */
const char *json_long_number(const cJSON *number);

/* json_read's first step: drops a BOM and converts UTF-16. The text must begin with an ASCII character, by whose zero
 * byte UTF-16 shows itself even with no BOM. */
bool json_to_utf8(Span *text, Scope *scope, Error *error);

/* Whether it is an empty file as an editor or a shell saves one: nothing, or a BOM and a line break or two. */
bool json_is_blank(Span text);
