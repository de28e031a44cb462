#include "core/machine/ports/device.h"

enum { COIN_FRAMES = 5 };
enum { VS_SWAPPED_PADS = 5 }; /* NES 2.0's default expansion device: player 1 is on $4017 */
enum { OPEN_LINES = 0xE0, LINE_MICROPHONE = 0x04 };
enum { VS_SERVICE = 0x04, VS_COIN1 = 0x20, VS_COIN2 = 0x40 };

static const Plug *extras_end(const Console *c) {
    return c->wiring.extras + c->wiring.extra_count;
}

static void forget_extra_lines(Console *c) {
    c->wiring.extra_until[0] = c->wiring.extra_until[1] = c->wiring.extra_count ? 0 : NEVER;
}

static void set_steady_lines(Console *c) {
    uint8_t *lines = c->wiring.steady_lines;
    Input input = c->ports.input;
    if (c->slot.header->system != SYSTEM_VS) {
        lines[0] = input & INPUT_MICROPHONE ? LINE_MICROPHONE : 0;
        return;
    }
    lines[0] = (input & INPUT_SERVICE ? VS_SERVICE : 0) | (c->dip_switches & 3) << 3 |
               (input & INPUT_COIN1 ? VS_COIN1 : 0) | (input & INPUT_COIN2 ? VS_COIN2 : 0);
    lines[1] = c->dip_switches & 0xFC;
}

void ports_connect(Console *c) {
    Sockets *wiring = &c->wiring;
    const RomHeader *header = c->slot.header;
    bool vs = header->system == SYSTEM_VS, swapped = vs && header->expansion_device == VS_SWAPPED_PADS;
    wiring->open_lines = vs || has_quirk(c, QUIRK_PADS_WITHOUT_OPEN_BUS) ? 0 : OPEN_LINES;
    wiring->extra_count = 0;
    for (Socket socket = 0; socket < SOCKETS; socket++) {
        unsigned port = socket != SOCKET_PORT1;
        const Device *device = device_find(c->devices.in[socket], socket, vs);
        if (c->four_score && socket != SOCKET_EXPANSION) device = &device_four_score;
        Plug plug = {device, socket, port, port ^ swapped, devices_nth(&c->devices, socket)};
        if (socket != SOCKET_EXPANSION) wiring->serial[port] = plug;
        if (device->lines || device->catch_up) wiring->extras[wiring->extra_count++] = plug;
    }
    wiring->extra_lines[0] = wiring->extra_lines[1] = 0;
    forget_extra_lines(c);
    set_steady_lines(c);
}

static Input fed_input(const Console *c) {
    uint64_t row = c->ports.strobes - 1;
    if (c->feed.counts_vblanks) row += c->frame - (c->frame && c->cpu.cycle < c->ports.input_from);
    return row < c->feed.count ? c->feed.rows[row] : 0;
}

static uint32_t report(const Console *c, unsigned port) {
    const Plug *plug = &c->wiring.serial[port];
    if (!plug->device->report) return 0;
    return plug->device->report(c, plug, c->feed.rows ? fed_input(c) : current_input(c));
}

bool ports_begin_frame(Console *c, Input input) {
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
    set_steady_lines(c);
    for (unsigned port = 0; port < 2 && has_quirk(c, QUIRK_UNLATCHED_PADS); port++)
        ports->shift[port] = (int32_t)report(c, port) >> ports->taken[port];
    forget_extra_lines(c);
    bool needs_picture = false;
    for (const Plug *plug = c->wiring.extras; plug < extras_end(c); plug++) {
        if (plug->device->begin_frame) needs_picture |= plug->device->begin_frame(c, plug);
    }
    return needs_picture;
}

static void catch_up(Console *c) {
    for (const Plug *plug = c->wiring.extras; plug < extras_end(c); plug++) {
        if (plug->device->catch_up) plug->device->catch_up(c, plug);
    }
}

void ports_end_frame(Console *c) {
    catch_up(c);
}

/* This and read_extras are kept out of line, so that standard controllers pay only for one test. */
__attribute__((noinline)) static void write_extras(Console *c, uint8_t value) {
    catch_up(c);
    forget_extra_lines(c);
    uint8_t earlier_outputs = c->ports.outputs;
    c->ports.outputs = value & OUTPUT_LINES;
    for (const Plug *plug = c->wiring.extras; plug < extras_end(c); plug++) {
        if (plug->device->write) plug->device->write(c, plug, earlier_outputs);
    }
}

void ports_write(Console *c, uint8_t value) {
    Ports *ports = &c->ports;
    if (c->wiring.extra_count) write_extras(c, value);
    bool strobe = value & OUTPUT_STROBE;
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

static bool answers_at(const Plug *plug, unsigned port) {
    return plug->port == port || plug->device->on_both_ports;
}

static uint8_t serial_line(const Console *c, unsigned port) {
    return (c->ports.strobe ? report(c, port) : c->ports.shift[port]) & 1;
}

static uint8_t extra_lines(const Console *c, unsigned port) {
    uint8_t lines = 0;
    for (const Plug *plug = c->wiring.extras; plug < extras_end(c); plug++) {
        if (plug->device->lines && answers_at(plug, port)) lines |= plug->device->lines(c, plug, port);
    }
    return lines;
}

static uint8_t other_lines(const Console *c, unsigned port, uint8_t bus) {
    return (bus & c->wiring.open_lines) | c->wiring.steady_lines[port];
}

uint8_t ports_peek(const Console *c, unsigned port, uint8_t bus) {
    return other_lines(c, port, bus) | serial_line(c, port) | extra_lines(c, port);
}

__attribute__((noinline)) static void read_extras(Console *c, unsigned port) {
    catch_up(c);
    c->wiring.extra_lines[port] = extra_lines(c, port);
    uint64_t until = c->cpu.cycle < c->ports.input_from ? c->ports.input_from : NEVER;
    for (const Plug *plug = c->wiring.extras; plug < extras_end(c); plug++) {
        if (!answers_at(plug, port)) continue;
        const Device *device = plug->device;
        if (device->clock) device->clock(c, plug, port);
        until = device->steady_until && !c->reference ? earlier(until, device->steady_until(c, plug)) : 0;
    }
    c->wiring.extra_until[port] = until;
}

uint8_t ports_read(Console *c, unsigned port, uint8_t bus) {
    Ports *ports = &c->ports;
    /* The port's enable line stays low over reads on adjacent cycles, so the pad sees them as one. */
    if (c->cpu.cycle != ports->read_end[port]) {
        if (c->cpu.cycle >= c->wiring.extra_until[port]) read_extras(c, port);
        ports->last_lines[port] = serial_line(c, port) | c->wiring.extra_lines[port];
        ports->shift[port] = shifted_out(ports->shift[port]);
        ports->taken[port] += ports->taken[port] < 31;
    }
    ports->read_end[port] = c->cpu.cycle + 1;
    ports->was_read = true;
    return other_lines(c, port, bus) | ports->last_lines[port];
}
