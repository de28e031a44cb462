/* The standard controller: eight buttons, then ones. */
#include "core/machine/ports/device.h"

static uint32_t report(const Console *c, const Plug *plug, Input input) {
    (void)c;
    return 0xFFFFFF00 | (uint8_t)(input >> 8 * plug->pad);
}

const Device device_pad = {.report = report};
