/* The files of tokens and of the certificate, which are read at the start and again at each SIGHUP. */
#pragma once

#include "api/work/scope.h"
#include "server/http/access.h"

typedef struct {
    const char *path; /* or NULL */
    Span kept;        /* the text of a pipe, which can be read only once */
} SecretFile;

/* Starts as {0}, but for the paths. */
typedef struct {
    SecretFile token_file, tokens, tls_cert, tls_key;
    Scope kept;
} Secrets;

/* A failure of either leaves what was loaded before in use. */
bool secrets_load_tokens(Secrets *secrets, Access *access, Error *error);
bool secrets_load_certificate(Secrets *secrets, Error *error);

/* Also frees what they have loaded. */
void secrets_free(Secrets *secrets, Access *access);
