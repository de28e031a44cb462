/* The inside of a Cartridge. */
#pragma once

#include "core/machine/boards/board.h"
#include "core/machine/cart/cartridge.h"
#include "core/machine/cpu/fast/decode.h"

struct Cartridge {
    RomHeader header;
    const Board *board;
    uint8_t id[CARTRIDGE_ID_SIZE];
    Bytes prg, chr; /* repeated up to a whole number of pages */
    uint8_t trainer[ROM_TRAINER_SIZE];
    Op *ops; /* one for each of PRG ROM's first `op_count` bytes */
    size_t op_count;
    Op live_ops[256]; /* for code that is not among those */
};
