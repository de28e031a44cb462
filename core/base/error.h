/* The one way to report an error.
 *
 * A function that can fail takes an Error last, returns false or NULL when it does, and then has changed nothing.
 *
 * The one way to own memory: what a `_new` function returns belongs to the caller, who gives it to the matching
 * `_free` (which takes NULL). A Bytes belongs to whoever declared it. Every other pointer is borrowed.
 */
#pragma once

#include <stdbool.h>

typedef enum {
    ERROR_NONE,
    ERROR_INVALID,      /* the call is wrong: an unknown field, a value out of range */
    ERROR_UNAUTHORIZED, /* no token, or the wrong one */
    ERROR_FORBIDDEN,
    ERROR_NOT_FOUND,
    ERROR_CONFLICT,  /* sound in itself, but at odds with what exists: another ROM's state, a ROM in use */
    ERROR_TOO_LARGE, /* past a limit on size */
    ERROR_REFUSED,   /* a file that is damaged, or that famid cannot run faithfully */
    ERROR_TOO_MANY,  /* past a limit on number */
    ERROR_UNAVAILABLE,
    ERROR_DISK_FULL,
    ERROR_INTERNAL,
} ErrorKind;

typedef struct {
    ErrorKind kind;
    const char *code;  /* a string literal in snake_case that programs may rely on */
    char detail[1024]; /* names the field or byte at fault, and what would be right */
} Error;

/* Fills in the error, which may be NULL. */
void error_format(Error *error, ErrorKind kind, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* error_format as an expression that is false, for `return FAIL(error, ...)`. */
#define FAIL(...) (error_format(__VA_ARGS__), false)

static inline bool error_no_memory(Error *error) {
    return FAIL(error, ERROR_UNAVAILABLE, "out_of_memory", "There is not enough memory.");
}
