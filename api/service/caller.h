/* Who a request is from, as its token says. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { OWNER_SIZE = 33 };

typedef enum { ROLE_ADMIN, ROLE_WRITE, ROLE_READ } Role;

/* The most that the things of one owner may come to. Zero is no limit. */
typedef struct {
    int64_t consoles, store_bytes, queued_frames;
} Quotas;

/* {0} is everyone, on a daemon that asks for no token. */
typedef struct {
    char name[OWNER_SIZE];
    Role role;
    Quotas quotas;
} Caller;

/* An owner's name as JSON and the store have it: NULL for none. */
static inline const char *owner_or_null(const char *name) {
    return *name ? name : NULL;
}

static inline bool caller_may_change(const Caller *caller, const char *owner) {
    return caller->role == ROLE_ADMIN || (caller->role == ROLE_WRITE && !strcmp(caller->name, owner));
}
