/* The controller ports at $4016 and $4017, and the Vs. System's switches. device.h has what plugs into a port. */
#pragma once

#include "core/machine/console/console.h"

typedef struct {
    uint64_t input;                     /* what is held during this frame */
    uint64_t earlier_input, input_from; /* under QUIRK_INPUT_AT_VBLANK, what is held before that cycle instead */
    uint8_t lingering[3];               /* frames for which the two coins and Service stay on */
    uint32_t shift[2];                  /* the bits still to be read; ones follow them */
    uint8_t taken[2];                   /* how many bits have been read since the strobe, up to 31 */
    bool strobe;
    uint64_t strobe_cycle, strobes;
    uint64_t read_end[2]; /* the cycle after each port's last read */
    uint8_t last_bit[2];
    bool was_read, was_strobed; /* during this frame */
} Ports;

/* Call as a frame begins. */
void ports_hold(Console *c, Input input);

void ports_write(Console *c, uint8_t value);

/* `bus` supplies the lines that nothing drives. */
uint8_t ports_read(Console *c, unsigned port, uint8_t bus);
uint8_t ports_peek(const Console *c, unsigned port, uint8_t bus);
