/* Named values, for what a daemon keeps of its consoles beside their states. They are records, as in a state file, and
 * a reader passes over names that it does not know. A checksum must protect them, since their ranges are not checked.
 */
#pragma once

#include "core/formats/state/record.h"

void kept_put(Bytes *out, const char *name, Span value);
void kept_put_text(Bytes *out, const char *name, const char *text);
void kept_put_number(Bytes *out, const char *name, uint64_t value);

/* From an array of 64-bit integers or doubles, of `size` bytes in all. */
void kept_put_numbers(Bytes *out, const char *name, const void *numbers, size_t size);

/* The value of that name. One that is missing is empty, or 0. */
Span kept_get(Span values, const char *name);
uint64_t kept_number(Span values, const char *name);

/* These two copy as much as fits. */
void kept_numbers(Span values, const char *name, void *numbers, size_t size);
void kept_text(Span values, const char *name, char *text, size_t size);
