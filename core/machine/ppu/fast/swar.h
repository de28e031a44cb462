/* Eight pixels, or a tile's eight rows, in the bytes of one 64-bit word. The first is the lowest. */
#pragma once

#include <stdint.h>
#include <string.h>

#define EACH_BYTE 0x0101010101010101ULL

static inline uint64_t load_bytes(const uint8_t *from) {
    uint64_t word;
    memcpy(&word, from, sizeof word);
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

static inline void store_bytes(uint8_t *to, uint64_t word) {
    if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__) word = __builtin_bswap64(word);
    memcpy(to, &word, sizeof word);
}

/* One row of a plane as a 0 or 1 for each pixel. */
static inline uint64_t spread_bits(uint8_t bits) {
    return bits * 0x8040201008040201ULL >> 7 & EACH_BYTE;
}

/* The top bit of each byte that is not zero. */
static inline uint64_t nonzero_bytes(uint64_t word) {
    return (((word & EACH_BYTE * 0x7F) + EACH_BYTE * 0x7F) | word) & EACH_BYTE * 0x80;
}

/* All ones in the first `count` bytes, of up to eight. */
static inline uint64_t first_bytes(unsigned count) {
    return count < 8 ? (1ULL << 8 * count) - 1 : ~0ULL;
}
