/* Compares the RAM of two runs. The stack is always left out, since an interrupt that comes one instruction later
 * leaves other bytes there without changing the game. */
#pragma once

#include "core/machine/console/console.h"

typedef struct {
    uint16_t address;
    uint8_t expected, actual;
} ByteDifference;

typedef struct {
    ByteDifference bytes[RAM_SIZE];
    size_t count;
} RamDifference;

/* `ignored` has a flag for each address. */
void ram_compare(const uint8_t *expected, const uint8_t *actual, const bool *ignored, RamDifference *difference);
