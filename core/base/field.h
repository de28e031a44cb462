/* A description of a struct's members that serves saving, loading and range checks alike.
 *
 * Members are unsigned integers or bools, or arrays of them. A list ends with {0}. A state file stores each field
 * under its key, so the order is free, a member can be renamed, and a field that an older file lacks loads as zero.
 * A released key never changes (tests/state/released_keys.txt), and to change its meaning takes a migration.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *key;
    uint32_t offset, width, count;
    uint64_t max; /* a file with a larger value is refused */
} Field;

#define ANY UINT64_MAX
#define MEMBER(type, member) (((type *)0)->member)

#define FIELD(key, type, member, max) \
    { key, offsetof(type, member), sizeof MEMBER(type, member), 1, max }
#define FIELD_ARRAY(key, type, member, max)                                 \
    {                                                                       \
        key, offsetof(type, member), sizeof *MEMBER(type, member),          \
            sizeof MEMBER(type, member) / sizeof *MEMBER(type, member), max \
    }
