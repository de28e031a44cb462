/* Two standard controllers in the Famicom's expansion port: controller 3 on D1 of $4016, and 4 on D1 of $4017. */
#include "core/machine/ports/device.h"

static uint32_t report_of(const Console *c, unsigned port) {
    return 0xFFFFFF00 | input_pad(current_input(c), port + 2);
}

static void load(Console *c, const Plug *plug, uint8_t earlier_outputs) {
    if (!is_loading(c, earlier_outputs)) return;
    for (unsigned port = 0; port < 2; port++) c->ports.devices[plug->socket].shift[port] = report_of(c, port);
}

static uint8_t lines(const Console *c, const Plug *plug, unsigned port) {
    uint32_t bits = c->ports.strobe ? report_of(c, port) : c->ports.devices[plug->socket].shift[port];
    return bits & 1 ? LINE_D1 : 0;
}

static void shift(Console *c, const Plug *plug, unsigned port) {
    DeviceState *state = &c->ports.devices[plug->socket];
    state->shift[port] = shifted_out(state->shift[port]);
}

const Device device_expansion_pads = {.write = load, .lines = lines, .clock = shift, .on_both_ports = true};
