/* The simplest boards are one 8-bit latch, and differ in its address and in what its outputs are wired to. */
#pragma once

#include "core/boards/board.h"

typedef struct {
    uint8_t value;
} Latch;

extern const Field latch_fields[];

static inline uint8_t latched(const Console *c) {
    return BOARD_STATE(const Latch, c)->value;
}

/* Stores the value, and tells whether that changed it. */
bool latch_set(Console *c, uint8_t value);

/* Three ways to write a latch at $8000-$FFFF, with latch_set's result. In a bus conflict the ROM answers the write as
 * if it were a read, and its zeros win. Some mappers have conflicts only if the header has submapper 2. */
bool latch_plain(Console *c, uint16_t address, uint8_t value);
bool latch_conflict(Console *c, uint16_t address, uint8_t value);
bool latch_by_submapper(Console *c, uint16_t address, uint8_t value);

/* Defines a board from a way to write its latch and its `map`. */
#define LATCH_BOARD(name, store, map_banks)                                 \
    static void name##_write(Console *c, uint16_t address, uint8_t value) { \
        if (store(c, address, value)) map_banks(c);                         \
    }                                                                       \
    const Board name = {.fields = latch_fields, .map = (map_banks), .write = name##_write}
