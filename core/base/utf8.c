#include "core/base/utf8.h"

enum { HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, SURROGATE_BITS = 0x3FF, LAST_CHARACTER = 0x10FFFF };

static size_t encoded_length(uint32_t code) {
    return 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
}

static bool is_surrogate(uint32_t code) {
    return code >= HIGH_SURROGATE && code <= LOW_SURROGATE + SURROGATE_BITS;
}

size_t utf8_length(Span text) {
    if (!text.size) return 0;
    uint8_t lead = text.data[0];
    if (lead < 0x80) return 1;
    size_t length = lead >= 0xF8 ? 0 : lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : lead >= 0xC0 ? 2 : 0;
    if (!length || length > text.size) return 0;
    uint32_t code = lead & 0x7F >> length;
    for (size_t i = 1; i < length; i++) {
        if ((text.data[i] & 0xC0) != 0x80) return 0;
        code = code << 6 | (text.data[i] & 0x3F);
    }
    return encoded_length(code) == length && code <= LAST_CHARACTER && !is_surrogate(code) ? length : 0;
}

static uint32_t unit_at(Span units, size_t at, bool big_endian) {
    return units.data[at + big_endian] | units.data[at + !big_endian] << 8;
}

bool utf8_from_utf16(Bytes *out, Span units, bool big_endian) {
    if (units.size % 2) return false;
    for (size_t at = 0; at < units.size; at += 2) {
        uint32_t code = unit_at(units, at, big_endian);
        if (is_surrogate(code)) {
            at += 2;
            uint32_t low = at < units.size ? unit_at(units, at, big_endian) : 0;
            if (code >= LOW_SURROGATE || (low & ~SURROGATE_BITS) != LOW_SURROGATE) return false;
            code = 0x10000 + ((code & SURROGATE_BITS) << 10 | (low & SURROGATE_BITS));
        }
        uint8_t bytes[4];
        size_t length = encoded_length(code);
        for (size_t i = length - 1; i > 0; i--, code >>= 6) bytes[i] = 0x80 | (code & 0x3F);
        bytes[0] = length == 1 ? code : 0xFF00 >> length | code;
        bytes_append(out, bytes, length);
    }
    return true;
}
