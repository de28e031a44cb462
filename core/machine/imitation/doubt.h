/* The things that a game can do for which a profile is not known to equal the emulator that it imitates. A console
 * collects them as it runs. They are not part of its saved state. */
#pragma once

#include <stdint.h>

typedef struct Console Console;

typedef enum {
    DOUBT_BOARD,
    DOUBT_BOARD_IRQ,
    DOUBT_MISSING_RAM,
    DOUBT_FRAME_IRQ,
    DOUBT_UNSTABLE_OPCODE,
    DOUBT_OAM_READ,
    DOUBT_VRAM_READ,
    DOUBT_CLIPPED_HIT,
    DOUBT_SHORT_LINE,
    DOUBT_DMA_FROM_DEVICE,
    DOUBT_READ_UNDER_STROBE,
    DOUBT_COUNT,
} Doubt;

/* Bit n stands for Doubt n. */
uint32_t console_doubts(const Console *console);
