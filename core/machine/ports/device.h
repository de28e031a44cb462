/* A device that plugs into a controller port or the Famicom's expansion port.
 *
 * A write to $4016 sets three output lines, of which bit 0 is the strobe. A read of $4016 (port 0) or $4017 (port 1)
 * returns five data lines, D0 to D4, and then clocks the devices that answer at that address.
 *
 * A device is one file in this folder and a row in devices.c. It fills in only the functions that it needs. One that
 * talks as a standard controller does, in eight or more bits on D0, needs only `report`. What else it has to remember
 * goes in its DeviceState, which is saved with the console.
 */
#pragma once

#include "core/machine/console/machine.h"

enum { LINE_D1 = 0x02, LINE_D3 = 0x08, LINE_D4 = 0x10 };
enum { OUTPUT_STROBE = 0x01, OUTPUT_LINES = 0x07 };

struct Device {
    /* What the shift register on D0 takes while the strobe is high. The game reads bit 0 first, and ones after 31. */
    uint32_t (*report)(const Console *c, const Plug *plug, Input input);

    /* After each write to $4016. The lines are now `ports.outputs`. */
    void (*write)(Console *c, const Plug *plug, uint8_t earlier_outputs);

    /* D1 to D4, as a read of that port finds them. */
    uint8_t (*lines)(const Console *c, const Plug *plug, unsigned port);

    /* After a read of that port. */
    void (*clock)(Console *c, const Plug *plug, unsigned port);

    /* For a device that changes with time. It is called before each read and write, and as the frame ends. The state
     * that it leaves must not depend on how often it is called. */
    void (*catch_up)(Console *c, const Plug *plug);

    /* Optional, to make polling cheap: before this cycle `lines` stays as it is and `catch_up` has nothing to do,
     * unless there is a write or the input changes. Not for a device with `clock`. */
    uint64_t (*steady_until)(const Console *c, const Plug *plug);

    /* As a frame begins. Returns whether the device looks at this frame's picture, which then has to be drawn. */
    bool (*begin_frame)(Console *c, const Plug *plug);

    bool on_both_ports; /* otherwise a device in the expansion port answers only at $4017 */
};

extern const Device device_pad, device_four_score, device_expansion_pads, device_zapper, device_vs_zapper,
    device_paddle, device_famicom_paddle, device_power_pad, device_family_trainer;

/* devices.c */
const Device *device_find(DeviceKind kind, Socket socket, bool vs_system);

/* What the players hold on this cycle. */
static inline Input current_input(const Console *c) {
    return c->cpu.cycle < c->ports.input_from ? c->ports.earlier_input : c->ports.input;
}

/* A shift register after one clock: bit 0 leaves, and a one comes in at the top. */
static inline uint32_t shifted_out(uint32_t bits) {
    return bits >> 1 | 0x80000000;
}

/* A 4021 shift register loads for as long as the strobe is high, so also at the write that lowers it. */
static inline bool is_loading(const Console *c, uint8_t earlier_outputs) {
    return (c->ports.outputs | earlier_outputs) & OUTPUT_STROBE;
}
