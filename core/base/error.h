/* How all of famid reports errors and owns memory.
 *
 * Errors: a function that can fail takes an Error as its last parameter. On failure it fills that in, returns false or
 * NULL, and changes nothing else.
 *
 * Memory: the caller owns what a `_new` function returns, and frees it with the matching `_free`, which accepts NULL. A
 * Bytes is owned by the code that declared it. Every other pointer is borrowed, and must not be freed.
 */
#pragma once

#include <stdbool.h>

typedef enum {
    ERROR_NONE,
    ERROR_INVALID,      /* the call is wrong: an unknown field, a value out of range */
    ERROR_UNAUTHORIZED, /* no token, or the wrong one */
    ERROR_FORBIDDEN,
    ERROR_NOT_FOUND,
    ERROR_CONFLICT,  /* valid, but conflicts with what exists: another ROM's state, a ROM in use */
    ERROR_TOO_LARGE, /* exceeds a limit on size */
    ERROR_REFUSED,   /* a file that is damaged, or that famid cannot run faithfully */
    ERROR_TOO_MANY,  /* exceeds a limit on how many there may be */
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

/* Calls error_format and evaluates to false, for use as `return FAIL(error, ...)`. */
#define FAIL(...) (error_format(__VA_ARGS__), false)

static inline bool error_no_memory(Error *error) {
    return FAIL(error, ERROR_UNAVAILABLE, "out_of_memory", "There is not enough memory.");
}
