/* The simplest boards are one 8-bit latch, and differ in its address and in what its outputs are wired to. */
#pragma once

#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t value;
} Latch;

extern const Field latch_fields[];

static inline uint8_t latched(const Console *c) {
    return BOARD_STATE(const Latch, c)->value;
}

/* Stores the value, and tells whether that changed it. */
bool latch_set(Console *c, uint8_t value);

/* Ways to write a latch at $8000-$FFFF, with latch_set's result. In a bus conflict the ROM answers the write as if it
 * were a read, and its zeros win. Where a mapper's boards differ, submapper 1 means no conflicts, and submapper 2 or
 * iNES byte 10 means conflicts; the last two differ in what they make of a silent header. */
bool latch_plain(Console *c, uint16_t address, uint8_t value);
bool latch_conflict(Console *c, uint16_t address, uint8_t value);
bool latch_by_submapper(Console *c, uint16_t address, uint8_t value);
bool latch_unless_submapper_1(Console *c, uint16_t address, uint8_t value);

/* A latch in place of PRG RAM. The board's `map` calls unmap_prg_ram. */
bool latch_at_6000(Console *c, uint16_t address, uint8_t value);

/* Defines a board from a way to write its latch and its `map`. */
#define LATCH_BOARD(name, store, map_banks)                                 \
    static void name##_write(Console *c, uint16_t address, uint8_t value) { \
        if (store(c, address, value)) map_banks(c);                         \
    }                                                                       \
    const Board name = {.fields = latch_fields, .map = (map_banks), .write = name##_write}
