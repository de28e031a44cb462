/* The controller ports at $4016 and $4017, and the Vs. System's switches. device.h has what plugs into a port. */
#pragma once

#include "core/machine/console/console.h"

/* What the device in one socket remembers, apart from the shift register on D0. Its file says what each member is. */
typedef struct {
    uint32_t shift[2];
    uint64_t since, until;
} DeviceState;

typedef struct {
    uint64_t input;                     /* what is held during this frame */
    uint64_t earlier_input, input_from; /* under QUIRK_INPUT_AT_VBLANK, what is held before that cycle instead */
    uint8_t lingering[3];               /* frames for which the two coins and Service stay on */
    uint32_t shift[2];                  /* the bits still to be read on D0; ones follow them */
    uint8_t taken[2];                   /* how many bits have been read since the strobe, up to 31 */
    bool strobe;
    uint64_t strobe_cycle, strobes;
    uint64_t read_end[2];       /* the cycle after each port's last read */
    uint8_t last_lines[2];      /* D0 to D4 at that read */
    bool was_read, was_strobed; /* during this frame */

    /* These two are kept up only if Sockets has extras. */
    uint8_t outputs; /* bits 0-2 of the last write to $4016 */
    DeviceState devices[SOCKETS];
} Ports;

typedef struct Device Device;

/* A device in its socket. */
typedef struct {
    const Device *device;
    uint8_t socket;
    uint8_t port; /* where it answers: 0 for $4016, 1 for $4017 */
    uint8_t pad;  /* the controller whose buttons it reports, from 0 */
    uint8_t nth;  /* which accessory of its kind it is, for input_get */
} Plug;

/* The part of this frame's picture that a Zapper has still to see. */
typedef struct {
    uint64_t look_at; /* the beam crosses no more of it before this cycle */
    uint16_t left, right, row, last_row;
} LightSensor;

/* What follows from the console's devices and the frame's input. It is not part of the saved state. */
typedef struct {
    uint8_t open_lines;      /* the bits of a read that nothing drives */
    uint8_t steady_lines[2]; /* those that stay high for the whole frame: switches, coins, the microphone */
    uint8_t extra_count;
    uint8_t extra_lines[2];  /* what the extras gave at each port's last read, */
    uint64_t extra_until[2]; /* which holds before this cycle */
    Plug serial[2];          /* what is on D0 of each port */
    Plug extras[SOCKETS];    /* the devices that need more than a `report` */
    LightSensor sensors[MAX_ACCESSORIES];
    bool has_brightness;
    uint8_t brightness_region, brightness[PICTURE_COLOURS]; /* of each colour, filled in when a Zapper first needs it */
} Sockets;

/* Derives the Sockets, after the state or the devices have been set. */
void ports_connect(Console *c);

/* Call as a frame begins. Returns whether a device needs the frame to be drawn. */
bool ports_begin_frame(Console *c, Input input);

/* Call once the frame's picture is complete. */
void ports_end_frame(Console *c);

void ports_write(Console *c, uint8_t value);

/* `bus` supplies the lines that nothing drives. */
uint8_t ports_read(Console *c, unsigned port, uint8_t bus);
uint8_t ports_peek(const Console *c, unsigned port, uint8_t bus);
