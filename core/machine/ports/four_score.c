/* The Four Score, which takes both ports. Each gives two pads and then a signature that tells the port. */
#include "core/machine/ports/device.h"

static uint32_t report(const Console *c, const Plug *plug, Input input) {
    (void)c;
    uint32_t signature = plug->pad ? 0x04 : 0x08;
    return 0xFF000000 | signature << 16 | input_pad(input, plug->pad + 2) << 8 | input_pad(input, plug->pad);
}

const Device device_four_score = {.report = report};
