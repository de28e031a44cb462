/* Many multicarts latch the address of a write to $8000-$FFFF, and clear it on Reset to return to their menus. */
#pragma once

#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint16_t address;
    uint8_t data; /* of the same write */
} AddressLatch;

#define ADDRESS_LATCH_FIELDS FIELD("address", AddressLatch, address, ANY), FIELD("data", AddressLatch, data, ANY)

extern const Field address_latch_fields[];

static inline unsigned latched_address(const Console *c) {
    return BOARD_STATE(const AddressLatch, c)->address;
}

/* Tells whether the write was for the latch. */
bool address_latch_store(Console *c, uint16_t address, uint8_t value);
void address_latch_clear(Console *c);

/* Defines a board from its `map` and its `peek`, which may be NULL. */
#define ADDRESS_LATCH_BOARD(name, map_banks, peek_bus)                      \
    static void name##_write(Console *c, uint16_t address, uint8_t value) { \
        if (address_latch_store(c, address, value)) map_banks(c);           \
    }                                                                       \
    const Board name = {.fields = address_latch_fields,                     \
                        .reset = address_latch_clear,                       \
                        .map = (map_banks),                                 \
                        .write = name##_write,                              \
                        .peek = (peek_bus)}

/* A menu finds out how many games to list by having solder pads replace the address lines in `lines`. This is the
 * byte that it then reads from a 16 KiB bank. */
uint8_t prg_byte_at_pads(const Console *c, unsigned bank, uint16_t address, unsigned lines);
