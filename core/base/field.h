/* A table of Fields describes a struct's members. Saving, loading and range checks all use the same table.
 *
 * Each member must be an unsigned integer, a bool, or an array of those. A table ends with {0}.
 *
 * A state file stores each field under its key. So fields can be reordered and C members renamed, and a field that an
 * older file lacks loads as zero. A released key must never change (tests/state/released_keys.txt lists them), and
 * changing its meaning needs a migration.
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
