/* The Power Pad: twelve sensors, read through two shift registers at once. */
#include "core/machine/ports/device.h"

/* The sensors' numbers in the order in which D3 and D4 give them. Ones follow. */
static const uint8_t ORDER[2][8] = {{2, 1, 5, 9, 6, 10, 11, 7}, {4, 3, 12, 8}};

static uint32_t report_of(const Console *c, const Plug *plug, unsigned line) {
    AccessoryInput pressed = input_get(current_input(c), ACCESSORY_POWER_PAD, plug->nth);
    uint32_t bits = UINT32_MAX;
    for (unsigned i = 0; i < COUNT_OF(ORDER[line]) && ORDER[line][i]; i++)
        if (!(pressed >> (ORDER[line][i] - 1) & 1)) bits &= ~(1U << i);
    return bits;
}

static void load(Console *c, const Plug *plug, uint8_t earlier_outputs) {
    if (!is_loading(c, earlier_outputs)) return;
    for (unsigned line = 0; line < 2; line++) c->ports.devices[plug->socket].shift[line] = report_of(c, plug, line);
}

static bool next_bit(const Console *c, const Plug *plug, unsigned line) {
    return (c->ports.strobe ? report_of(c, plug, line) : c->ports.devices[plug->socket].shift[line]) & 1;
}

static uint8_t lines(const Console *c, const Plug *plug, unsigned port) {
    (void)port;
    return (next_bit(c, plug, 0) ? LINE_D3 : 0) | (next_bit(c, plug, 1) ? LINE_D4 : 0);
}

static void shift(Console *c, const Plug *plug, unsigned port) {
    (void)port;
    DeviceState *state = &c->ports.devices[plug->socket];
    for (unsigned line = 0; line < 2; line++) state->shift[line] = shifted_out(state->shift[line]);
}

const Device device_power_pad = {.write = load, .lines = lines, .clock = shift};
