/* The standard controller: eight buttons, then ones. */
#include "core/machine/ports/device.h"

static uint32_t report(Input input, unsigned port) {
    return 0xFFFFFF00 | pad_buttons(input, port);
}

const Device device_pad = {.report = report};
