/* Reads a movie that came as a part of a form. */
#pragma once

#include "api/http/form.h"
#include "api/verifications/trial.h"

/* `name` is the part's. The trial lasts as long as the call. */
Trial *upload_open_movie(Call *call, const VerifyOptions *options, const char *name, const FormPart *part,
                         Error *error);

/* The bytes that an uploaded archive may expand to. */
size_t upload_expansion_limit(const Service *service);

/* If that limit is what the error is about, adds the flags that set it. */
void upload_explain_limit(Error *error);
