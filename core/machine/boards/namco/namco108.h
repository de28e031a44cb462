/* The Namco 108's registers, for the boards that add something to it. Such a board's struct starts with a Namco108. */
#pragma once

#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t select, banks[8];
} Namco108;

#define NAMCO108_FIELDS FIELD("select", Namco108, select, 7), FIELD_ARRAY("banks", Namco108, banks, 63)

void namco108_power(Console *c);
void namco108_map(Console *c);
void namco108_write(Console *c, uint16_t address, uint8_t value);
