/* Walking through the text of a movie, in which all that matters is ASCII. */
#pragma once

#include "core/base/bytes.h"

typedef struct {
    Span rest;
    size_t number; /* of the line last taken, from 1 */
} Lines;

/* Takes the next line that is not blank, without the space around it. A line ends with LF, CRLF or CR. */
bool lines_next(Lines *lines, Span *line);

Span span_of(const char *text);
Span span_after(Span span, size_t count);
Span span_trim(Span span);

/* Takes what comes before the first `separator` off the front of `rest`, and the separator with it. */
Span span_split(Span *rest, char separator);

/* These three ignore letter case. span_find gives what follows the match, with NULL for data if there is none. */
bool span_is(Span span, const char *text);
bool span_starts(Span span, const char *text);
Span span_find(Span span, const char *text);

/* A whole number, in decimal or after 0x in hex. A negative one comes back in two's complement. */
bool span_number(Span span, uint64_t *value);

/* Whether a setting is on: anything but nothing, 0, false and null. */
bool span_on(Span span);

/* Appends the bytes that the digits stand for. */
bool span_hex(Span digits, Bytes *out);
bool span_base64(Span digits, Bytes *out);

/* The value on the first line of the form "key value", which is empty if there is no such line. */
Span setting(Span text, const char *key);

/* The same for the last such line, which is the one that FCEUX and Mesen obey. */
Span last_setting(Span text, const char *key);

/* The start of a span as printable ASCII, to be quoted in a message: `quote(span).text`. */
typedef struct {
    char text[64];
} Quoted;
Quoted quote(Span span);
