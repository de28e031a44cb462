/* Helpers for parsing a movie's text. They look only at ASCII characters, which is all that the formats' syntax
 * uses. */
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

/* These three ignore letter case. span_find returns the text after the match, or a Span with NULL `data` if there is no
 * match. */
bool span_is(Span span, const char *text);
bool span_starts(Span span, const char *text);
Span span_find(Span span, const char *text);

/* The value of a digit in any base up to 16, or NOT_A_DIGIT. */
enum { NOT_A_DIGIT = 16 };
static inline unsigned digit_value(unsigned c) {
    if (c - '0' < 10) return c - '0';
    return (c | 0x20) - 'a' < 6 ? (c | 0x20) - 'a' + 10 : NOT_A_DIGIT;
}

/* A whole number, in decimal or after 0x in hex. A negative one comes back in two's complement. */
bool span_number(Span span, uint64_t *value);

/* Whether a setting is on, which means any value except an empty one, 0, false and null. */
bool span_on(Span span);

/* These decode the digits and append the bytes to `out`. */
bool span_hex(Span digits, Bytes *out);
bool span_base64(Span digits, Bytes *out);

/* The same for either of FCEUX's spellings: base64 after "base64:", or else hex. */
bool span_bytes(Span text, Bytes *out);

/* The value on the first line of the form "key value", which is empty if there is no such line. */
Span setting(Span text, const char *key);

/* Like `setting`, but takes the last such line, as FCEUX and Mesen do. */
Span last_setting(Span text, const char *key);

/* The start of a span as printable ASCII, to be quoted in a message: `quote(span).text`. */
typedef struct {
    char text[64];
} Quoted;
Quoted quote(Span span);
