/* Small .nes files made to order, for the tests of core/rom. */
#pragma once

#include <string.h>

#include "core/formats/rom/fields.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/warnings.h"
#include "tests/support/support.h"

/* Bytes 4-15 of a header; those left out are zero. */
#define BYTES(...) ((const uint8_t[12]){__VA_ARGS__})

/* SplitMix64. */
static inline uint64_t next_random(uint64_t *seed) {
    uint64_t z = *seed += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}

static inline void append_noise(Bytes *bytes, size_t size, uint64_t seed) {
    uint8_t *at = bytes_extend(bytes, size);
    assert_non_null(at);
    for (size_t i = 0; i < size; i += 8) write_le(at + i, next_random(&seed), size - i < 8 ? size - i : 8);
}

/* A header and `size` bytes of noise, which is the same noise in every file. */
static inline Bytes make_file(const uint8_t header[12], size_t size) {
    Bytes file = {0};
    bytes_append(&file, ROM_MAGIC, 4);
    bytes_append(&file, header, 12);
    append_noise(&file, size, 1);
    return file;
}

static inline Rom parsed(const Bytes *file) {
    Rom rom = {0};
    Error error;
    if (!rom_parse(&rom, bytes_span(file), &error)) fail_msg("%s", error.detail);
    return rom;
}

/* What these bytes say, in a file of the size that bytes 4-6 call for. */
static inline RomHeader header_of(const uint8_t bytes[12]) {
    Bytes file = make_file(bytes, bytes[0] * KIB(16) + bytes[1] * KIB(8) + (bytes[2] & 4 ? 512 : 0));
    RomHeader header = parsed(&file).header;
    bytes_free(&file);
    return header;
}

#define assert_contains(text, part)                                                      \
    do {                                                                                 \
        if (!strstr(text, part)) fail_msg("\"%s\" does not contain \"%s\"", text, part); \
    } while (0)

#define assert_same_bytes(a, b)                                                           \
    do {                                                                                  \
        assert_int_equal((a).size, (b).size);                                             \
        assert_true(!(a).data || !(b).data || memcmp((a).data, (b).data, (a).size) == 0); \
    } while (0)

/* The file has just this warning, and its detail holds `part`. With NULL, it has none. */
static inline void assert_warning(const Bytes *file, const char *code, const char *part) {
    Rom rom = parsed(file);
    RomWarnings warnings;
    rom_warnings(&rom, &warnings);
    assert_int_equal(warnings.count, code ? 1 : 0);
    if (!code) return;
    assert_string_equal(warnings.items[0].code, code);
    assert_contains(warnings.items[0].detail, part);
}

#define TEST(name) static void name(void **state __attribute__((unused)))
