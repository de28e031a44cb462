/* What plugs into a controller port. A device is one file in this folder, and a line in port_device. */
#pragma once

#include "core/machine/console/console.h"

typedef struct {
    /* What its shift register takes while the strobe is high. The game reads bit 0 first, and ones after bit 31. */
    uint32_t (*report)(Input input, unsigned port);
} Device;

extern const Device device_pad, device_four_score;

/* The buttons of pad n, counted from 0. */
static inline uint32_t pad_buttons(Input input, unsigned n) {
    return input >> 8 * n & 0xFF;
}
