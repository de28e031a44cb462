#include "core/machine/console/machine.h"
#include "core/machine/ports/device.h"

enum { COIN_FRAMES = 5 };
enum { VS_SWAPPED_PADS = 5 }; /* NES 2.0's default expansion device: player 1 is on $4017 */

/* NULL for an empty port. */
static const Device *port_device(const Console *c, unsigned port) {
    if (c->four_score) return &device_four_score;
    return c->profile.empty_ports >> port & 1 ? NULL : &device_pad;
}

static uint32_t report(const Console *c, unsigned port) {
    const Device *device = port_device(c, port);
    if (!device) return 0;
    Input input = c->cpu.cycle < c->ports.input_from ? c->ports.earlier_input : c->ports.input;
    if (c->strobe_rows) input = c->ports.strobes - 1 < c->strobe_row_count ? c->strobe_rows[c->ports.strobes - 1] : 0;
    const RomHeader *header = c->slot.header;
    if (header->system == SYSTEM_VS && header->expansion_device == VS_SWAPPED_PADS) port ^= 1;
    return device->report(input, port);
}

void ports_hold(Console *c, Input input) {
    Ports *ports = &c->ports;
    for (unsigned n = 0; n < COUNT_OF(ports->lingering) && has_quirk(c, QUIRK_LINGERING_COINS); n++) {
        if (input & INPUT_COIN1 << n) {
            ports->lingering[n] = COIN_FRAMES;
        } else if (ports->lingering[n]) {
            ports->lingering[n]--;
            input |= INPUT_COIN1 << n;
        }
    }
    if (has_quirk(c, QUIRK_INPUT_AT_VBLANK)) {
        int lines = c->ppu.line < VISIBLE_LINES ? 0 : c->timing.vblank_line - c->ppu.line;
        uint64_t vblank = c->ppu.dots + lines * DOTS_PER_LINE - c->ppu.dot;
        ports->earlier_input = ports->input;
        ports->input_from = lines > 0 ? timing_cycle(&c->timing, vblank, PHASE_END) : 0;
    }
    ports->input = input;
    for (unsigned port = 0; port < 2 && has_quirk(c, QUIRK_UNLATCHED_PADS); port++)
        ports->shift[port] = (int32_t)report(c, port) >> ports->taken[port];
}

void ports_write(Console *c, uint8_t value) {
    Ports *ports = &c->ports;
    bool strobe = value & 1;
    if (strobe == ports->strobe) return;
    ports->strobe = strobe;
    if (strobe) {
        ports->strobe_cycle = c->cpu.cycle;
        ports->strobes++;
    } else if (c->cpu.cycle == ports->strobe_cycle + 1 && is_get_cycle(c->cpu.cycle)) {
        /* The pin follows the register once in an APU cycle, so a pulse that lies within one never leaves the chip. */
        ports->strobes--;
    } else {
        for (unsigned port = 0; port < 2; port++) {
            ports->shift[port] = report(c, port);
            ports->taken[port] = 0;
        }
        ports->was_strobed = true;
    }
}

/* The lines other than the pad's own. */
static uint8_t other_bits(const Console *c, unsigned port, uint8_t bus) {
    if (c->slot.header->system != SYSTEM_VS) return bus & 0xE0;
    if (port) return c->dip_switches & 0xFC;
    Input input = c->ports.input;
    return (input & INPUT_SERVICE ? 0x04 : 0) | (c->dip_switches & 3) << 3 | (input & INPUT_COIN1 ? 0x20 : 0) |
           (input & INPUT_COIN2 ? 0x40 : 0);
}

static uint8_t next_bit(const Console *c, unsigned port) {
    return (c->ports.strobe ? report(c, port) : c->ports.shift[port]) & 1;
}

uint8_t ports_peek(const Console *c, unsigned port, uint8_t bus) {
    return other_bits(c, port, bus) | next_bit(c, port);
}

uint8_t ports_read(Console *c, unsigned port, uint8_t bus) {
    Ports *ports = &c->ports;
    /* The port's enable line stays low over reads on adjacent cycles, so the pad sees them as one. */
    if (c->cpu.cycle != ports->read_end[port]) {
        ports->last_bit[port] = next_bit(c, port);
        ports->shift[port] = ports->shift[port] >> 1 | 0x80000000;
        ports->taken[port] += ports->taken[port] < 31;
    }
    ports->read_end[port] = c->cpu.cycle + 1;
    ports->was_read = true;
    return other_bits(c, port, bus) | ports->last_bit[port];
}
