/* The OpenAPI document. api/openapi/head.json is its head, and each subject's folder adds paths and components in an
 * openapi.json of its own. Every operation gets the problem answer as its `default`. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

/* Appends the whole document. */
bool openapi_write(Bytes *out, Error *error);
