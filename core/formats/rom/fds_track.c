#include "core/formats/rom/fds_track.h"

#include <string.h>

#include "core/machine/boards/nintendo/fds.h"

/* The gaps are the typical ones of real disks: 28,300 bits at the start, and 976 between blocks. */
enum { FIRST_GAP = 28300 / 8, GAP = 976 / 8, START_MARK = 0x80, CRC_SIZE = 2 };

/* The usual track takes the head about seven seconds, as a real one does. */
enum { USUAL_SIZE = 80 * 1024, SIZE_STEP = 4096 };

static uint16_t crc_of(Span bytes) {
    uint16_t crc = 0;
    for (size_t i = 0; i < bytes.size; i++) crc = fds_crc(crc, bytes.data[i]);
    return crc;
}

/* Most of a side is empty, so zeros are compared a stretch at a time. */
static const uint8_t ZEROS[512];

static Span without_trailing_zeros(Span bytes) {
    for (size_t step = sizeof ZEROS; step; step /= 2)
        while (bytes.size >= step && memcmp(bytes.data + bytes.size - step, ZEROS, step) == 0) bytes.size -= step;
    return bytes;
}

static void write_block(uint8_t *at, Span block, bool known) {
    at[0] = START_MARK;
    memcpy(at + 1, block.data, block.size);
    Span whole = {at, 1 + block.size};
    /* Only its CRC tells where a block of no known kind ends. A zero more keeps that from ending in a zero itself. */
    if (!known && crc_of(whole) <= UINT8_MAX) whole.size++;
    write_le(at + whole.size, crc_of(whole), CRC_SIZE);
}

/* Returns where the next block would start. Without a track it only measures. */
static size_t lay_out(Span side, uint8_t *track) {
    size_t at = FIRST_GAP;
    BlockOrder order = {0};
    for (bool known = true; known && side.size;) {
        Span block = fds_take_block(&side, &order);
        known = block.size;
        if (!known) block = without_trailing_zeros(side);
        if (!block.size) break;
        if (track) write_block(track + at, block, known);
        at += 1 + block.size + CRC_SIZE + GAP;
    }
    return at;
}

size_t track_length(Span side) {
    return lay_out(side, NULL);
}

size_t track_size_for(Span side) {
    size_t size = (track_length(side) / SIZE_STEP + 2) * SIZE_STEP;
    return size > USUAL_SIZE ? size : USUAL_SIZE;
}

void track_from_side(Span side, uint8_t *track, size_t size) {
    memset(track, 0, size);
    lay_out(side, track);
}

/* A block that was written again does not lie exactly where it did, so the gap after it may begin with remains of the
 * old one. The BIOS waits for them to pass, and this looks at the first few start marks. */
static Span take_block(Span *rest, const BlockOrder *order) {
    enum { MOST_TRIES = 8 };
    size_t size = block_size(order), whole = 1 + size + CRC_SIZE;
    size_t at = 0;
    for (unsigned tries = 0; tries < MOST_TRIES && at + whole <= rest->size; tries++, at++) {
        const uint8_t *mark = memchr(rest->data + at, START_MARK, rest->size - whole - at + 1);
        if (!mark) break;
        at = mark - rest->data;
        if (mark[1] != block_code(order) || crc_of((Span){mark, whole})) continue;
        *rest = (Span){mark + whole, rest->size - at - whole};
        return (Span){mark + 1, size};
    }
    return (Span){0};
}

/* What is left, if that is one block of no known kind. */
static Span last_block(Span rest) {
    rest = without_trailing_zeros(rest);
    while (rest.size && !rest.data[0]) rest = (Span){rest.data + 1, rest.size - 1};
    if (rest.size <= 1 + CRC_SIZE || rest.data[0] != START_MARK || crc_of(rest)) return (Span){0};
    return without_trailing_zeros((Span){rest.data + 1, rest.size - 1 - CRC_SIZE});
}

bool track_to_side(Span track, uint8_t side[FDS_SIDE_SIZE]) {
    memset(side, 0, FDS_SIDE_SIZE);
    BlockOrder order = {0};
    size_t used = 0;
    for (bool last = false; !last;) {
        Span rest = track, block = take_block(&track, &order);
        size_t room = FDS_SIDE_SIZE - used;
        bool too_long = block.size > room;
        /* Zeros leave a CRC right, so a last file that is cut short also passes for one of the size that it claims. */
        last = !block.size || too_long;
        if (last) {
            block = last_block(rest);
        } else {
            block_pass(&order, block.data);
        }
        if (block.size > room || (too_long && !block.size)) return false;
        if (block.size) memcpy(side + used, block.data, block.size);
        used += block.size;
    }
    return true;
}
