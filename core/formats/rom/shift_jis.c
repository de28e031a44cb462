#include "core/formats/rom/shift_jis.h"

#include <errno.h>
#include <iconv.h>

#include "core/base/utf8.h"

/* A field of fixed size may cut the last character short. */
static bool is_utf8(Span text) {
    bool wide = false;
    for (size_t length; text.size; text = (Span){text.data + length, text.size - length}) {
        if (!(length = utf8_length(text))) return wide && text.size < 4;
        wide |= length > 1;
    }
    return true;
}

static bool is_lead_byte(uint8_t byte) {
    return (byte >= 0x81 && byte <= 0x9F) || (byte >= 0xE0 && byte <= 0xFC);
}

/* Much Western text is well-formed Shift-JIS too: the "ém" of Pokémon is a kanji, and the "‘n’r" of Rock‘n’roll is two.
 * So it takes two wide characters together, one of them a kana, a wide letter or sign (led by $81-$83), or a common
 * kanji (up to $9F) whose second byte is not ASCII. */
static bool looks_japanese(Span text) {
    bool telling = false;
    for (size_t i = 0, run = 0; i + 1 < text.size; i++) {
        if (!is_lead_byte(text.data[i])) {
            run = telling = 0;
            continue;
        }
        uint8_t lead = text.data[i++];
        telling |= lead <= 0x83 || (lead <= 0x9F && text.data[i] >= 0x80);
        if (++run >= 2 && telling) return true;
    }
    return false;
}

/* Code page 932 is Shift-JIS as Windows writes it. EINVAL is half a character at the end. */
static bool from_shift_jis(Bytes *utf8, Span text) {
    size_t left = text.size, room = 3 * text.size;
    char *from = (char *)text.data, *to = (char *)bytes_extend(utf8, room);
    if (!to) return false;
    iconv_t converter = iconv_open("UTF-8", "CP932");
    if ((intptr_t)converter == -1) return false;
    bool ok = iconv(converter, &from, &left, &to, &room) != (size_t)-1 || errno == EINVAL;
    iconv_close(converter);
    utf8->size -= room;
    return ok;
}

bool shift_jis_title(Bytes *utf8, Span text) {
    return !is_utf8(text) && looks_japanese(text) && from_shift_jis(utf8, text);
}

static bool is_line_drawing(uint8_t byte) {
    return byte >= 0xB0 && byte <= 0xDF;
}

static bool is_letter(uint8_t byte) {
    return byte >= 0x80 || ((byte | ' ') >= 'a' && (byte | ' ') <= 'z');
}

/* One character is enough here, if code page 437 would make an accent before a backslash of it, or pieces of a box. */
static bool is_no_dos_name(Span name) {
    for (size_t i = 0; i + 1 < name.size; i++) {
        uint8_t first = name.data[i], second = name.data[i + 1];
        if (is_lead_byte(first) && second == '\\') return true;
        if ((is_lead_byte(first) || is_line_drawing(first)) && is_line_drawing(second)) return true;
    }
    return false;
}

/* In code page 437 such a word would have an accent on every other letter, or one accent and then a sign. */
static bool has_wide_word(Span name) {
    for (size_t start = 0, end; start < name.size; start = end + 1) {
        for (end = start; end + 1 < name.size && is_lead_byte(name.data[end]) && name.data[end + 1] >= '@';) end += 2;
        bool whole = end == name.size || !is_letter(name.data[end]);
        if (whole && end > start && (end > start + 2 || !is_letter(name.data[start + 1]))) return true;
        while (end < name.size && is_letter(name.data[end])) end++;
    }
    return false;
}

bool shift_jis_file_name(Bytes *utf8, Span name) {
    return !is_utf8(name) && (looks_japanese(name) || is_no_dos_name(name) || has_wide_word(name)) &&
           from_shift_jis(utf8, name);
}
