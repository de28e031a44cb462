/* Reads and writes the records of a state file. A record is a name, followed by `count` little-endian numbers of
 * `width` bytes each. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"
#include "core/base/field.h"

enum { RECORD_NAME_SIZE = 256 };

typedef struct {
    char name[RECORD_NAME_SIZE];
    unsigned width;
    size_t count;
    const uint8_t *data;
} Record;

/* Appends a record's header, and returns the space for the caller to write its numbers to, or NULL if memory ran out.
 * The record's name is `prefix` followed by `name`. */
uint8_t *record_begin(Bytes *out, const char *prefix, const char *name, unsigned width, size_t count);

/* Appends a record for each field of the struct at `base`. */
void record_write_fields(Bytes *out, const char *prefix, const Field *fields, const void *base);

/* Parses the first record in `rest`, and advances `rest` past it. */
bool record_read(Span *rest, Record *record, Error *error);

/* Checks a record's shape and range against the field, and stores it in the struct at `base`. */
bool record_to_field(const Record *record, const Field *field, void *base, Error *error);

/* Refuses the file, with a reason in printf form. */
#define DAMAGED(error, ...) FAIL(error, ERROR_REFUSED, "damaged_state", "The state is damaged: " __VA_ARGS__)
