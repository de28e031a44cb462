#include "core/formats/picture/raw.h"

#include <nettle/sha1.h>
#include <string.h>

static void raw_line(const Picture *picture, unsigned y, uint8_t *raw) {
    uint16_t line[PICTURE_WIDTH];
    picture_line(picture, y, line);
    if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
        for (unsigned x = 0; x < PICTURE_WIDTH; x++) line[x] = __builtin_bswap16(line[x]);
    memcpy(raw, line, sizeof line);
}

void picture_raw(const Picture *picture, uint8_t raw[PICTURE_RAW_SIZE]) {
    for (unsigned y = 0; y < PICTURE_HEIGHT; y++) raw_line(picture, y, raw + y * PICTURE_WIDTH * 2);
}

void picture_sha1(const Picture *picture, uint8_t digest[20]) {
    struct sha1_ctx hash;
    sha1_init(&hash);
    for (unsigned y = 0; y < PICTURE_HEIGHT; y++) {
        uint8_t raw[PICTURE_WIDTH * 2];
        raw_line(picture, y, raw);
        sha1_update(&hash, sizeof raw, raw);
    }
    sha1_digest(&hash, SHA1_DIGEST_SIZE, digest);
}
