/* Reads a multipart/form-data body (RFC 7578). */
#pragma once

#include "api/http/call.h"

typedef struct {
    const char *filename; /* UTF-8, without any folder; NULL if the part has none */
    Span data;            /* borrowed from the body */
    bool given;
} FormPart;

bool form_present(const Call *call);

/* Fails if the body is a form, for a route that would take its boundaries for data. */
bool form_refuse(const Call *call, Error *error);

/* Puts the part called names[i] into parts[i]. `names` ends with NULL. Any other part, or one given twice, is
 * refused, and so is a body that is no form. */
bool form_read(Call *call, const char *const *names, FormPart *parts, Error *error);
