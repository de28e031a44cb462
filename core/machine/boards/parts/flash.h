/* The SST39SF0x0 flash chips, which let a game save by rewriting its own PRG ROM.
 *
 * Every operation ends at once, so a program that polls the chip finds it ready. */
#pragma once

#include "core/machine/boards/board.h"

typedef enum { FLASH_READY, FLASH_PROGRAM, FLASH_ERASE } FlashCommand;

typedef struct {
    uint8_t unlocked; /* how many bytes of the $AA, $55 prefix have come */
    uint8_t command;  /* a FlashCommand that waits for its operand */
    bool identifying; /* the chip shows its ID in place of its data: unmap it, and answer with flash_id */
} Flash;

/* For a struct that has one as its member `flash`. */
#define FLASH_FIELDS(type)                                                                                      \
    FIELD("flash.unlocked", type, flash.unlocked, 2), FIELD("flash.command", type, flash.command, FLASH_ERASE), \
        FIELD("flash.identifying", type, flash.identifying, 1)

/* `offset` is on the chip's own address lines. Call the board's `map` afterwards. */
void flash_write(Console *c, Flash *flash, size_t offset, uint8_t value);
uint8_t flash_id(const Console *c, uint16_t address);
