#include "core/rom/text.h"

#include "core/base/utf8.h"

/* Windows-1252 is Latin-1 with punctuation in place of the second set of control characters. */
static void append_windows_1252(Bytes *out, uint8_t byte) {
    static const char *const PUNCTUATION[32] = {"€", " ", "‚", "ƒ", "„", "…", "†", "‡", "ˆ", "‰", "Š",
                                                "‹", "Œ", " ", "Ž", " ", " ", "‘", "’", "“", "”", "•",
                                                "–", "—", "˜", "™", "š", "›", "œ", " ", "ž", "Ÿ"};
    if (byte < 0xA0) {
        bytes_printf(out, "%s", PUNCTUATION[byte - 0x80]);
    } else {
        bytes_append(out, (uint8_t[]){0xC0 | byte >> 6, 0x80 | (byte & 0x3F)}, 2);
    }
}

void append_legible(Bytes *out, Span text) {
    for (size_t i = 0; i < text.size;) {
        const uint8_t *at = text.data + i;
        size_t length = at[0] < 0x80 ? 1 : utf8_length((Span){at, text.size - i});
        if (at[0] < ' ' || at[0] == 0x7F || (length == 2 && at[0] == 0xC2 && at[1] < 0xA0)) {
            bytes_append(out, " ", 1);
        } else if (length) {
            bytes_append(out, at, length);
        } else {
            append_windows_1252(out, at[0]);
        }
        i += length ? length : 1;
    }
}

void rom_title(const Rom *rom, Bytes *out) {
    const uint8_t *start = rom->title.data, *limit = start + rom->title.size;
    while (start < limit && is_title_padding(*start)) start++;
    const uint8_t *end = start;
    while (end < limit && *end) end++;
    while (end > start && is_title_padding(end[-1])) end--;
    if (end > start) append_legible(out, (Span){start, end - start});
}
