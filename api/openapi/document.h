/* The OpenAPI document. head.json is its head, and each subject's folder adds its paths, answers and examples in an
 * openapi.json of its own. The fields of requests come from the handlers' tables (requests.h). */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

/* Appends the whole document. */
bool openapi_write(Bytes *out, Error *error);

/* Whether any answer in the document has a member of that name. */
bool openapi_has_member(const char *name);
