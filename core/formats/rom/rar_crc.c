#include "core/formats/rom/rar_crc.h"

enum { RAR4_SIGNATURE_SIZE = 7, RAR4_COMMON_SIZE = 7, RAR4_FILE = 0x74, RAR4_HAS_DATA = 0x8000, RAR4_SPLIT = 0x03 };
enum { RAR4_TYPE_AT = 2, RAR4_FLAGS_AT = 3, RAR4_SIZE_AT = 5, RAR4_DATA_SIZE_AT = 7, RAR4_CRC_AT = 16 };
enum { RAR5_SIGNATURE_SIZE = 8, RAR5_FILE = 2, RAR5_HAS_EXTRA = 0x01, RAR5_HAS_DATA = 0x02, RAR5_SPLIT = 0x18 };
enum { RAR5_HAS_TIME = 0x02, RAR5_HAS_CRC = 0x04 };

/* Whatever lies past the end reads as zero. */
static uint64_t field(Span archive, size_t at, unsigned width) {
    return at < archive.size && width <= archive.size - at ? read_le(archive.data + at, width) : 0;
}

/* Seven bits to a byte, low bits first. Sizes are cut to 35 bits, so that sums of them cannot overflow. */
static uint64_t take_number(Span archive, size_t *at) {
    uint64_t number = 0, byte = 0x80;
    for (unsigned shift = 0; byte & 0x80; shift += 7) {
        byte = field(archive, (*at)++, 1);
        if (shift < 35) number |= (byte & 0x7F) << shift;
    }
    return number;
}

static bool next_rar4(RarHeaders *headers, uint32_t *crc32) {
    Span archive = headers->archive;
    for (;;) {
        size_t at = headers->at, size = field(archive, at + RAR4_SIZE_AT, 2);
        unsigned flags = field(archive, at + RAR4_FLAGS_AT, 2);
        bool is_file = field(archive, at + RAR4_TYPE_AT, 1) == RAR4_FILE;
        if (size < RAR4_COMMON_SIZE) return false;
        headers->at += size + (is_file || flags & RAR4_HAS_DATA ? field(archive, at + RAR4_DATA_SIZE_AT, 4) : 0);
        *crc32 = field(archive, at + RAR4_CRC_AT, 4);
        if (is_file) return !(flags & RAR4_SPLIT);
    }
}

static bool next_rar5(RarHeaders *headers, uint32_t *crc32) {
    Span archive = headers->archive;
    for (;;) {
        size_t at = headers->at + sizeof *crc32, size = take_number(archive, &at);
        if (!size) return false;
        headers->at = at + size;
        uint64_t type = take_number(archive, &at), flags = take_number(archive, &at);
        if (flags & RAR5_HAS_EXTRA) take_number(archive, &at);
        if (flags & RAR5_HAS_DATA) headers->at += take_number(archive, &at);
        if (type != RAR5_FILE) continue;
        uint64_t file_flags = take_number(archive, &at);
        take_number(archive, &at); /* its size */
        take_number(archive, &at); /* its attributes */
        *crc32 = field(archive, at + (file_flags & RAR5_HAS_TIME ? sizeof(uint32_t) : 0), 4);
        return file_flags & RAR5_HAS_CRC && !(flags & RAR5_SPLIT);
    }
}

bool rar_next_crc(RarHeaders *headers, uint32_t *crc32) {
    bool rar5 = field(headers->archive, RAR4_SIGNATURE_SIZE - 1, 1) == 1;
    if (!headers->at) headers->at = rar5 ? RAR5_SIGNATURE_SIZE : RAR4_SIGNATURE_SIZE;
    return rar5 ? next_rar5(headers, crc32) : next_rar4(headers, crc32);
}
