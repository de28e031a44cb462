/* The Four Score, which takes both ports. Each gives two pads and then a signature that tells the port. */
#include "core/machine/ports/device.h"

static uint32_t report(Input input, unsigned port) {
    uint32_t signature = port ? 0x04 : 0x08;
    return 0xFF000000 | signature << 16 | pad_buttons(input, port + 2) << 8 | pad_buttons(input, port);
}

const Device device_four_score = {.report = report};
