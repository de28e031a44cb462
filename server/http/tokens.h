/* The tokens of --token-file and --tokens, and who each stands for. Only their digests are kept. */
#pragma once

#include "api/service/caller.h"
#include "core/base/bytes.h"
#include "core/base/error.h"

/* Starts as {0}. Free it with tokens_free, after a failure too. */
typedef struct {
    Bytes entries;
} Tokens;

/* The text of --token-file: one token, which is an admin's. */
bool tokens_add_admin(Tokens *tokens, Span text, Error *error);

/* The text of --tokens: lines of NAME ROLE TOKEN and any quotas. A message names the line, and never quotes it. */
bool tokens_add_list(Tokens *tokens, Span text, Error *error);

bool tokens_find(const Tokens *tokens, Span token, Caller *caller);

void tokens_free(Tokens *tokens);

/* A whole number above zero, with any of the suffixes K, M and G for powers of 1024. */
bool parse_size(const char *text, int64_t *size);
