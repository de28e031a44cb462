#include "core/formats/rom/text.h"

#include "core/base/utf8.h"

/* It is Latin-1 with punctuation in place of the second set of control characters. */
unsigned windows_1252_character(uint8_t byte) {
    static const uint16_t PUNCTUATION[] = u"€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";
    return byte >= 0x80 && byte < 0xA0 ? PUNCTUATION[byte - 0x80] : byte;
}

static unsigned code_page_437_character(uint8_t byte) {
    static const uint16_t UPPER_HALF[] = u"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ"
                                         u"áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"
                                         u"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀"
                                         u"αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■ ";
    return byte < 0x80 ? byte : UPPER_HALF[byte - 0x80];
}

static void append_utf8(Bytes *out, unsigned character) {
    unsigned more = character < 0x80 ? 0 : character < 0x800 ? 1 : 2;
    bytes_append_le(out, (const uint8_t[]){0, 0xC0, 0xE0}[more] | character >> 6 * more, 1);
    while (more--) bytes_append_le(out, 0x80 | (character >> 6 * more & 0x3F), 1);
}

static void append_decoded(Bytes *out, Span text, unsigned (*character)(uint8_t byte)) {
    for (size_t i = 0; i < text.size;) {
        const uint8_t *at = text.data + i;
        size_t length = at[0] < 0x80 ? 1 : utf8_length((Span){at, text.size - i});
        if (at[0] < ' ' || at[0] == 0x7F || (length == 2 && at[0] == 0xC2 && at[1] < 0xA0)) {
            bytes_append(out, " ", 1);
        } else if (length) {
            bytes_append(out, at, length);
        } else {
            append_utf8(out, character(at[0]));
        }
        i += length ? length : 1;
    }
}

void append_legible(Bytes *out, Span text) {
    append_decoded(out, text, windows_1252_character);
}

void append_legible_dos(Bytes *out, Span text) {
    append_decoded(out, text, code_page_437_character);
}

Span rom_title(const Rom *rom) {
    if (!rom->title.size) return rom->title;
    const uint8_t *start = rom->title.data, *limit = start + rom->title.size;
    while (start < limit && is_title_padding(*start)) start++;
    const uint8_t *end = start;
    while (end < limit && *end) end++;
    while (end > start && is_title_padding(end[-1])) end--;
    return (Span){start, end - start};
}
