#include "core/formats/dat/header_search.h"

#include <string.h>
#include <zlib.h>

#include "core/formats/rom/header.h"

/* The values to try in one byte of the header. */
typedef struct {
    unsigned offset, count;
    uint8_t values[256];
} Axis;

typedef struct {
    const Dat *dat;
    Span body;
    uint8_t header[ROM_HEADER_SIZE];
    uint32_t effects[ROM_HEADER_SIZE][256]; /* of each value of each byte, on the CRC of the whole file */
} Search;

static void compute_effects(Search *search) {
    uint8_t bytes[ROM_HEADER_SIZE] = {0};
    uLong zeros = crc32(0, bytes, sizeof bytes);
    for (unsigned offset = 0; offset < ROM_HEADER_SIZE; offset++) {
        uint32_t *effects = search->effects[offset];
        effects[0] = 0;
        for (unsigned bit = 1; bit < 256; bit *= 2) {
            bytes[offset] = bit;
            uint32_t effect = crc32_combine(crc32(0, bytes, sizeof bytes) ^ zeros, 0, (z_off_t)search->body.size);
            for (unsigned lower = 0; lower < bit; lower++) effects[bit + lower] = effects[lower] ^ effect;
        }
        bytes[offset] = 0;
    }
}

/* `crc` is the file's under the search's header, whose bytes on these axes are still zero. */
static const DatEntry *try_axes(Search *search, uint32_t crc, const Axis *axis, const Axis *end) {
    for (unsigned i = 0; i < axis->count; i++) {
        uint32_t tried = crc ^ search->effects[axis->offset][axis->values[i]];
        if (axis + 1 == end && !dat_may_have(search->dat, tried)) continue;
        search->header[axis->offset] = axis->values[i];
        const DatEntry *entry =
            axis + 1 < end ? try_axes(search, tried, axis + 1, end)
                           : dat_find_by_crc(search->dat, (Span){search->header, ROM_HEADER_SIZE}, search->body, tried);
        if (entry && entry->given & (DAT_SHA1 | DAT_MD5)) return entry;
    }
    return NULL;
}

static Axis every(unsigned offset, unsigned count, unsigned step, uint8_t base) {
    Axis axis = {.offset = offset, .count = count};
    for (unsigned i = 0; i < count; i++) axis.values[i] = base | i * step;
    return axis;
}

const DatEntry *dat_search_header(const Dat *dat, Span body, uint32_t body_crc, uint8_t header[ROM_HEADER_SIZE]) {
    enum { SIZES_END = 6, MAPPER_BITS = 0xF0 };
    Search search = {.dat = dat, .body = body};
    compute_effects(&search);
    memcpy(search.header, header, SIZES_END);
    uint32_t crc = crc32_combine(crc32(0, search.header, ROM_HEADER_SIZE), body_crc, (z_off_t)body.size);

    /* iNES with any mapper and flags. */
    const Axis ines[] = {{8, 2, {0, 1}}, {9, 2, {0, FLAGS9_PAL}}, every(7, 16, 0x10, 0), every(6, 256, 1, 0)};
    const DatEntry *entry = try_axes(&search, crc, ines, ines + COUNT_OF(ines));

    /* NES 2.0 with the file's mapper, and the RAM sizes and input devices that games commonly have. */
    uint8_t flags = header[6] & (MAPPER_BITS | FLAGS6_TRAINER), nes2 = (header[7] & FLAGS7_FORMAT) == FLAGS7_NES2;
    const Axis likely[] = {
        {6, 6, {flags, flags | 1, flags | 2, flags | 3, flags | 8, flags | 9}},
        {7, 1, {(header[7] & ~FLAGS7_FORMAT) | FLAGS7_NES2}},
        every(8, 6, 0x10, nes2 ? header[8] & 0x0F : 0),
        {9, 1, {nes2 ? header[9] : 0}},
        {10, 12, {0, 0x07, 0x70, 0x77, 0x05, 0x50, 0x10, 0x20, 0x40, 0x09, 0x90, 0x80}},
        {11, 4, {0, 0x07, 0x08, 0x09}},
        every(12, 4, 1, 0),
        {15, 14, {1, 0, 2, 3, 6, 8, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F, 0x10, 0x23, 0x2A}},
    };
    if (!entry) entry = try_axes(&search, crc, likely, likely + COUNT_OF(likely));
    if (entry) memcpy(header, search.header, ROM_HEADER_SIZE);
    return entry;
}
