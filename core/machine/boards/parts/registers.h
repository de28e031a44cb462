/* For boards that are a few plain 8-bit registers and nothing else. */
#pragma once

#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t values[8];
} Registers;

extern const Field register_fields[];

static inline const uint8_t *registers(const Console *c) {
    return BOARD_STATE(const Registers, c)->values;
}

/* Stores the value, and tells whether that changed it. */
static inline bool register_set(Console *c, unsigned index, uint8_t value) {
    bool changed = registers(c)[index] != value;
    BOARD_STATE(Registers, c)->values[index] = value;
    return changed;
}

/* The `reset` of a board that notices the Reset button, as multicarts do in order to return to their menus. */
void registers_clear(Console *c);
