#include "core/formats/movie/lines.h"

#include <nettle/base16.h>
#include <nettle/base64.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { DOS_END_OF_FILE = 0x1A };

static bool is_space(uint8_t c) {
    return c == ' ' || (c >= '\t' && c <= '\r') || c == DOS_END_OF_FILE;
}

bool lines_next(Lines *lines, Span *line) {
    while (lines->rest.size) {
        Span rest = lines->rest;
        size_t end = 0;
        while (end < rest.size && rest.data[end] != '\n' && rest.data[end] != '\r') end++;
        bool crlf = end + 1 < rest.size && rest.data[end] == '\r' && rest.data[end + 1] == '\n';
        lines->rest = span_after(rest, end + 1 + crlf);
        lines->number++;
        *line = span_trim((Span){rest.data, end});
        if (line->size) return true;
    }
    return false;
}

Span span_of(const char *text) {
    return (Span){(const uint8_t *)text, strlen(text)};
}

Span span_after(Span span, size_t count) {
    if (count > span.size) count = span.size;
    return count ? (Span){span.data + count, span.size - count} : span;
}

Span span_trim(Span span) {
    while (span.size && is_space(span.data[span.size - 1])) span.size--;
    while (span.size && is_space(span.data[0])) span = span_after(span, 1);
    return span;
}

Span span_split(Span *rest, char separator) {
    Span first = {rest->data, 0};
    while (first.size < rest->size && rest->data[first.size] != (uint8_t)separator) first.size++;
    *rest = span_after(*rest, first.size + 1);
    return first;
}

bool span_is(Span span, const char *text) {
    return span.size == strlen(text) && span_starts(span, text);
}

bool span_starts(Span span, const char *text) {
    size_t size = strlen(text);
    return !size || (span.size >= size && strncasecmp((const char *)span.data, text, size) == 0);
}

Span span_find(Span span, const char *text) {
    for (; span.size; span = span_after(span, 1))
        if (span_starts(span, text)) return span_after(span, strlen(text));
    return (Span){0};
}

bool span_number(Span span, uint64_t *value) {
    bool negative = span_starts(span, "-");
    span = span_after(span, negative);
    unsigned base = span_starts(span, "0x") ? 16 : 10;
    span = span_after(span, base == 16 ? 2 : 0);
    uint64_t sum = 0;
    for (size_t i = 0; i < span.size; i++) {
        unsigned digit = digit_value(span.data[i]);
        if (digit >= base || sum > (UINT64_MAX - digit) / base) return false;
        sum = sum * base + digit;
    }
    if (span.size) *value = negative ? -sum : sum;
    return span.size > 0;
}

bool span_on(Span span) {
    return span.size && !span_is(span, "0") && !span_is(span, "false") && !span_is(span, "null");
}

bool span_hex(Span digits, Bytes *out) {
    size_t start = out->size, size = BASE16_DECODE_LENGTH(digits.size);
    uint8_t *room = bytes_extend(out, size);
    struct base16_decode_ctx decoder;
    base16_decode_init(&decoder);
    bool ok = room && base16_decode_update(&decoder, &size, room, digits.size, (const char *)digits.data) &&
              base16_decode_final(&decoder);
    out->size = start + (ok ? size : 0);
    return ok;
}

bool span_base64(Span digits, Bytes *out) {
    size_t start = out->size, size = BASE64_DECODE_LENGTH(digits.size);
    uint8_t *room = bytes_extend(out, size);
    struct base64_decode_ctx decoder;
    base64_decode_init(&decoder);
    bool ok = room && base64_decode_update(&decoder, &size, room, digits.size, (const char *)digits.data) &&
              base64_decode_final(&decoder);
    out->size = start + (ok ? size : 0);
    return ok;
}

bool span_bytes(Span text, Bytes *out) {
    if (span_starts(text, "base64:")) return span_base64(span_after(text, strlen("base64:")), out);
    return span_hex(span_after(text, span_starts(text, "0x") ? 2 : 0), out);
}

/* A header that was pasted from a forum has no-break spaces, in UTF-8 or in a code page. */
static Span after_blanks(Span span) {
    for (;;) {
        size_t size = span_starts(span, "\xC2\xA0") ? 2 : span.size && (is_space(span.data[0]) || span.data[0] == 0xA0);
        if (!size) return span;
        span = span_after(span, size);
    }
}

/* Takes the key's words, and the blanks after each, off the front of the line. */
static bool take_key(Span *line, Span key) {
    while (key.size) {
        Span word = span_split(&key, ' ');
        if (line->size <= word.size || strncasecmp((const char *)line->data, (const char *)word.data, word.size) != 0)
            return false;
        Span rest = span_after(*line, word.size);
        *line = after_blanks(rest);
        if (line->size == rest.size) return false;
    }
    return true;
}

static Span next_setting(Lines *lines, const char *key) {
    Span words = span_of(key);
    for (Span line; lines_next(lines, &line);)
        if (take_key(&line, words)) return line;
    return (Span){0};
}

Span setting(Span text, const char *key) {
    return next_setting(&(Lines){.rest = text}, key);
}

Span last_setting(Span text, const char *key) {
    Lines lines = {.rest = text};
    Span last = {0};
    for (Span value; (value = next_setting(&lines, key)).data;) last = value;
    return last;
}

Quoted quote(Span span) {
    Quoted quoted = {0};
    size_t room = sizeof quoted.text - sizeof "...";
    for (size_t i = 0; i < span.size && i < room; i++)
        quoted.text[i] = span.data[i] >= ' ' && span.data[i] <= '~' ? (char)span.data[i] : '?';
    if (span.size > room) memcpy(quoted.text + room, "...", sizeof "...");
    return quoted;
}
