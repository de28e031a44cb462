/* The Arkanoid paddle (the Vaus controller), for the NES and for the Famicom.
 *
 * A rising strobe starts a timer whose length depends on the knob, and a counter runs until that ends. The counter's
 * bits 8-1 then go into a shift register. That takes milliseconds, so a game that reads straight after its strobe gets
 * the position that the strobe before measured.
 */
#include "core/machine/ports/device.h"

/* The wiki measures up to 7 ms for a conversion, and the highest count is 511. */
enum { CYCLES_PER_COUNT = 24 };

/* A paddle's use of its DeviceState. `since` and `until` are the first and last cycle of the conversion in progress;
 * `until` is 0 if there is none. */
enum { POSITION, COUNTER }; /* in `shift`: the shift register, and the counter as of the last catch_up */

static PaddleInput paddle(const Console *c, const Plug *plug) {
    return paddle_unpack(input_get(current_input(c), ACCESSORY_PADDLE, plug->nth));
}

static void load_result(DeviceState *state) {
    state->shift[POSITION] = state->shift[COUNTER] >> 1 & 0xFF;
}

/* While the strobe is high the counter is held at zero, and the conversion cannot end. */
static void convert(Console *c, const Plug *plug) {
    DeviceState *state = &c->ports.devices[plug->socket];
    if (!state->until) return;
    uint64_t now = c->ports.strobe ? c->cpu.cycle : earlier(c->cpu.cycle, state->until);
    uint64_t counts = now > state->since ? (now - state->since) / CYCLES_PER_COUNT : 0;
    state->since += counts * CYCLES_PER_COUNT;
    if (c->ports.strobe) return;
    state->shift[COUNTER] += counts;
    if (c->cpu.cycle < state->until) return;
    load_result(state);
    state->until = 0;
}

static void strobe(Console *c, const Plug *plug, uint8_t earlier_outputs) {
    DeviceState *state = &c->ports.devices[plug->socket];
    if (!(c->ports.outputs & ~earlier_outputs & OUTPUT_STROBE)) return;
    uint8_t position = paddle(c, plug).position;
    if (has_quirk(c, QUIRK_INSTANT_PADDLE)) {
        state->shift[POSITION] = position;
    } else if (!state->until) {
        /* The wiki has no such second load, but PaddleTest3 reads the button before it strobes, and needs the bits
         * that this shifted out. */
        load_result(state);
        /* The knob stands in the middle of the two counts that give this position, so a strobe of up to two counts'
         * length, which costs one count, does not change the result. */
        state->since = c->cpu.cycle;
        state->until = c->cpu.cycle + (2 * position + 1) * CYCLES_PER_COUNT;
    }
    state->shift[COUNTER] = 0;
}

/* Inverted, and the highest bit first. */
static bool data_bit(const Console *c, const Plug *plug) {
    return !(c->ports.devices[plug->socket].shift[POSITION] & 0x80);
}

static void shift(Console *c, const Plug *plug, unsigned port) {
    DeviceState *state = &c->ports.devices[plug->socket];
    if (port == plug->port) state->shift[POSITION] = (state->shift[POSITION] << 1 | (state->shift[COUNTER] & 1)) & 0xFF;
}

static uint8_t nes_lines(const Console *c, const Plug *plug, unsigned port) {
    (void)port;
    return (paddle(c, plug).button ? LINE_D3 : 0) | (data_bit(c, plug) ? LINE_D4 : 0);
}

static uint8_t famicom_lines(const Console *c, const Plug *plug, unsigned port) {
    return (port ? data_bit(c, plug) : paddle(c, plug).button) ? LINE_D1 : 0;
}

const Device device_paddle = {.write = strobe, .lines = nes_lines, .clock = shift, .catch_up = convert};
const Device device_famicom_paddle = {
    .write = strobe, .lines = famicom_lines, .clock = shift, .catch_up = convert, .on_both_ports = true};
