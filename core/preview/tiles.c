#include "core/preview/tiles.h"

enum { TABLE_WIDTH = 128, TABLE_SIZE = 4096, TILE_SIZE = 16, PLANE_SIZE = 8 };

size_t tiles_bank_count(const RomHeader *header) {
    size_t size = header->chr_rom ? header->chr_rom : header->chr_ram + header->chr_nvram;
    return (size + ROM_CHR_UNIT - 1) / ROM_CHR_UNIT;
}

static unsigned bit_at(Span chr, size_t offset, unsigned x) {
    return offset < chr.size ? chr.data[offset] >> (7 - x % 8) & 1 : 0;
}

void tiles_draw(Span chr, size_t bank, uint8_t gray[TILES_HEIGHT * TILES_WIDTH]) {
    for (unsigned y = 0; y < TILES_HEIGHT; y++) {
        for (unsigned x = 0; x < TILES_WIDTH; x++) {
            unsigned tile = y / 8 * 16 + x % TABLE_WIDTH / 8;
            size_t row = bank * ROM_CHR_UNIT + x / TABLE_WIDTH * TABLE_SIZE + tile * TILE_SIZE + y % 8;
            gray[y * TILES_WIDTH + x] = (bit_at(chr, row, x) | bit_at(chr, row + PLANE_SIZE, x) << 1) * 85;
        }
    }
}
