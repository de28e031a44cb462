/* The inside of a Cartridge. */
#pragma once

#include "core/boards/board.h"
#include "core/cart/cartridge.h"
#include "core/cpu/fast/decode.h"

enum { CARTRIDGE_ID_SIZE = 32 };

struct Cartridge {
    RomHeader header;
    const Board *board;
    uint8_t id[CARTRIDGE_ID_SIZE]; /* the file's SHA-256 */
    Bytes prg, chr;                /* repeated up to a whole number of pages */
    uint8_t trainer[ROM_TRAINER_SIZE];
    Op *ops; /* one for each of PRG ROM's first `op_count` bytes */
    size_t op_count;
};
