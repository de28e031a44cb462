/* What the parts of the NSF player share.
 *
 * CHIP_EXTRA shows at $5800-$5FFF, which an NSF may not use apart from the MMC5's RAM at $5C00. It holds the driver,
 * which is the player's 6502 program, and the driver's variables. */
#pragma once

#include "core/machine/boards/nsf/player.h"
#include "core/machine/sound/chips/fds.h"
#include "core/machine/sound/chips/mmc5.h"
#include "core/machine/sound/chips/namco163.h"
#include "core/machine/sound/chips/sunsoft5b.h"
#include "core/machine/sound/chips/vrc6.h"

enum {
    DRIVER_AT = 0x5800,
    DRIVER_NMI = 0x5847,
    DRIVER_SIZE = 88,

    /* For the driver to read. */
    VAR_INIT = 0x5900,
    VAR_PLAY = 0x5902,
    VAR_TRACK = 0x5904,
    VAR_REGION,
    VAR_FIRST_Y, /* $80 if INIT is called twice, or else 0 */
    VAR_PLAY_DUE,

    /* For the driver to write, with any value. */
    SIGNAL_BOOTED = 0x5910,
    SIGNAL_INITIALISED,
    SIGNAL_READY, /* for the next call of PLAY */

    NAMCO163_RAM_AT = 0x5B80,
    EXRAM_AT = 0x5C00,
    BANK_REGISTERS_AT = 0x5FF6,
};

typedef struct {
    Vrc6Sound vrc6;
    Vrc7Sound vrc7;
    FdsSound fds;
    Mmc5Sound mmc5;
    Namco163Sound namco163;
    Sunsoft5bSound sunsoft5b;
    uint8_t factors[2]; /* the MMC5's multiplier */

    uint64_t play_left; /* until PLAY is next due, in millionths of a cycle */
    uint8_t track, banks[NSF_WINDOWS];
    bool booted, initialised, in_nmi;

    /* NSF2's IRQ. */
    uint8_t irq_vector[2];
    uint16_t irq_reload, irq_count;
    bool irq_active;
} NsfPlayer;

extern const uint8_t NSF_DRIVER[DRIVER_SIZE];

static inline const NsfSettings *nsf_settings(const Console *c) {
    Span rom = board_chip(c, CHIP_PRG_ROM);
    return (const void *)(rom.data + rom.size - NSF_BANK_SIZE);
}

static inline uint8_t *player_memory(Console *c, uint16_t address) {
    return board_ram(c, CHIP_EXTRA) + address - DRIVER_AT;
}

/* chips.c. The write returns true if the address is a register of a chip that the tune has. */
void nsf_chips_start(Console *c);
bool nsf_chips_write(Console *c, uint16_t address, uint8_t value);
uint8_t nsf_chips_peek(const Console *c, uint16_t address, uint8_t bus);
uint8_t nsf_chips_read(Console *c, uint16_t address, uint8_t bus);
void nsf_chips_run(Console *c, Sound *sound, uint32_t cycles);
