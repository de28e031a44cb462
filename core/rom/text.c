#include "core/rom/text.h"

/* The length of the well-formed character of two to four bytes that starts here, or 0 (Unicode, table 3-7). */
static size_t multibyte_length(const uint8_t *at, size_t left) {
    size_t length = at[0] < 0xC2 ? 0 : at[0] < 0xE0 ? 2 : at[0] < 0xF0 ? 3 : at[0] < 0xF5 ? 4 : 0;
    if (!length || length > left) return 0;
    uint8_t low = at[0] == 0xE0 ? 0xA0 : at[0] == 0xF0 ? 0x90 : 0x80;
    uint8_t high = at[0] == 0xED ? 0x9F : at[0] == 0xF4 ? 0x8F : 0xBF;
    if (at[1] < low || at[1] > high) return 0;
    for (size_t i = 2; i < length; i++) {
        if ((at[i] & 0xC0) != 0x80) return 0;
    }
    return length;
}

void append_legible(Bytes *out, Span text) {
    for (size_t i = 0; i < text.size;) {
        const uint8_t *at = text.data + i;
        size_t length = multibyte_length(at, text.size - i);
        uint8_t latin = length == 2 && at[0] == 0xC2 ? at[1] : at[0];
        if (latin < ' ' || (latin >= 0x7F && latin < 0xA0)) {
            bytes_append(out, " ", 1);
        } else if (length || latin < 0x80) {
            bytes_append(out, at, length ? length : 1);
        } else {
            bytes_append(out, (uint8_t[]){0xC0 | latin >> 6, 0x80 | (latin & 0x3F)}, 2);
        }
        i += length ? length : 1;
    }
}

static bool is_padding(uint8_t byte) {
    return byte <= ' ' || byte == 0xFF;
}

void rom_title(const Rom *rom, Bytes *out) {
    const uint8_t *start = rom->title.data, *limit = start + rom->title.size;
    while (start < limit && is_padding(*start)) start++;
    const uint8_t *end = start;
    while (end < limit && *end) end++;
    while (end > start && is_padding(end[-1])) end--;
    if (end > start) append_legible(out, (Span){start, end - start});
}
