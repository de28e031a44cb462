#include "api/work/scope.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    void *thing;
    void (*release)(void *);
} Entry;

void *scope_own(Scope *scope, void *thing, void (*release)(void *), Error *error) {
    if (!thing) return NULL;
    bytes_append(&scope->entries, &(Entry){thing, release}, sizeof(Entry));
    if (!scope->entries.failed) return thing;
    release(thing);
    error_no_memory(error);
    return NULL;
}

void *scope_alloc(Scope *scope, size_t size, Error *error) {
    void *memory = calloc(1, size ? size : 1);
    if (!memory) error_no_memory(error);
    return scope_own(scope, memory, free, error);
}

void *scope_copy(Scope *scope, const void *data, size_t size, Error *error) {
    void *copy = scope_alloc(scope, size + 1, error);
    return copy && size ? memcpy(copy, data, size) : copy;
}

static void release_bytes(void *bytes) {
    bytes_free(bytes);
}

Bytes *scope_bytes(Scope *scope, Error *error) {
    return scope_own(scope, scope_alloc(scope, sizeof(Bytes), error), release_bytes, error);
}

void scope_close(Scope *scope) {
    const Entry *entries = (const Entry *)scope->entries.data;
    for (size_t i = scope->entries.size / sizeof(Entry); i-- > 0;) entries[i].release(entries[i].thing);
    bytes_free(&scope->entries);
    scope->borrowed = 0;
}
