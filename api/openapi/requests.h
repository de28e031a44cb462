/* The part of the OpenAPI document that comes from the Param tables: what each route takes. */
#pragma once

#include <cjson/cJSON.h>

#include "core/base/error.h"

/* Adds every query parameter, and every field of a JSON body, to a document that has the routes. */
bool requests_describe(cJSON *document, Error *error);
