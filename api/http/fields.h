/* What every list has in common once it is written: `fields=` trims its items, and it is compressed on request. */
#pragma once

#include "api/http/call.h"

/* The row only lets the parameter in. The router applies it. */
#define PARAM_FIELDS                                                   \
    PARAM_TEXT("fields", &(const char *){NULL}),                       \
        .schema = SCHEMA_PATTERN("^[a-z0-9_.]+(,[a-z0-9_.]+){0,63}$"), \
        .help = "The members to keep in each item, with commas between: `id,name,hashes.rom.sha1`."

/* If the query has `fields`, leaves only those members in the answer's `items`. */
bool fields_apply(Call *call, Error *error);

/* Compresses a JSON answer that is worth it, if the request's Accept-Encoding allows gzip. */
void response_compress(Response *response, const Request *request);
