#include "core/machine/console/machine.h"

enum { VS_SWAPPED_PADS = 5 }; /* NES 2.0's default expansion device: player 1 is on $4017 */

/* What a port's shift register takes while the strobe is high. */
static uint32_t report(const Console *c, unsigned port) {
    if (c->profile.empty_ports >> port & 1 && !c->four_score) return 0;
    Input input = c->cpu.cycle < c->pads.input_from ? c->pads.earlier_input : c->pads.input;
    if (c->strobe_rows) input = c->pads.strobes - 1 < c->strobe_row_count ? c->strobe_rows[c->pads.strobes - 1] : 0;
    const RomHeader *header = c->slot.header;
    if (header->system == SYSTEM_VS && header->expansion_device == VS_SWAPPED_PADS) port ^= 1;
    uint32_t first = input >> 8 * port & 0xFF;
    if (!c->four_score) return 0xFFFFFF00 | first;
    uint32_t second = input >> (16 + 8 * port) & 0xFF, signature = port ? 0x04 : 0x08;
    return 0xFF000000 | signature << 16 | second << 8 | first;
}

void pads_hold(Console *c, Input input) {
    Pads *pads = &c->pads;
    for (unsigned n = 0; n < COUNT_OF(pads->lingering) && c->profile.coin_linger; n++) {
        if (input & INPUT_COIN1 << n) {
            pads->lingering[n] = c->profile.coin_linger;
        } else if (pads->lingering[n]) {
            pads->lingering[n]--;
            input |= INPUT_COIN1 << n;
        }
    }
    if (c->profile.input_at_vblank) {
        int lines = c->ppu.line < VISIBLE_LINES ? 0 : c->timing.vblank_line - c->ppu.line;
        uint64_t vblank = c->ppu.dots + lines * DOTS_PER_LINE - c->ppu.dot;
        pads->earlier_input = pads->input;
        pads->input_from = lines > 0 ? timing_cycle(&c->timing, vblank, PHASE_END) : 0;
    }
    pads->input = input;
    for (unsigned port = 0; port < 2 && c->profile.unlatched_pads; port++)
        pads->shift[port] = (int32_t)report(c, port) >> pads->taken[port];
}

void pads_write(Console *c, uint8_t value) {
    Pads *pads = &c->pads;
    bool strobe = value & 1;
    if (strobe == pads->strobe) return;
    pads->strobe = strobe;
    if (strobe) {
        pads->strobe_cycle = c->cpu.cycle;
        pads->strobes++;
    } else if (c->cpu.cycle == pads->strobe_cycle + 1 && is_get_cycle(c->cpu.cycle)) {
        /* The pin follows the register once in an APU cycle, so a pulse that lies within one never leaves the chip. */
        pads->strobes--;
    } else {
        for (unsigned port = 0; port < 2; port++) pads->shift[port] = report(c, port), pads->taken[port] = 0;
        pads->was_strobed = true;
    }
}

/* The lines other than the pad's own. */
static uint8_t other_bits(const Console *c, unsigned port, uint8_t bus) {
    if (c->slot.header->system != SYSTEM_VS) return bus & 0xE0;
    if (port) return c->dip_switches & 0xFC;
    Input input = c->pads.input;
    return (input & INPUT_SERVICE ? 0x04 : 0) | (c->dip_switches & 3) << 3 | (input & INPUT_COIN1 ? 0x20 : 0) |
           (input & INPUT_COIN2 ? 0x40 : 0);
}

static uint8_t next_bit(const Console *c, unsigned port) {
    return (c->pads.strobe ? report(c, port) : c->pads.shift[port]) & 1;
}

uint8_t pads_peek(const Console *c, unsigned port, uint8_t bus) {
    return other_bits(c, port, bus) | next_bit(c, port);
}

uint8_t pads_read(Console *c, unsigned port, uint8_t bus) {
    Pads *pads = &c->pads;
    /* The port's enable line stays low over reads on adjacent cycles, so the pad sees them as one. */
    if (c->cpu.cycle != pads->read_end[port]) {
        pads->last_bit[port] = next_bit(c, port);
        pads->shift[port] = pads->shift[port] >> 1 | 0x80000000;
        pads->taken[port] += pads->taken[port] < 31;
    }
    pads->read_end[port] = c->cpu.cycle + 1;
    pads->was_read = true;
    return other_bits(c, port, bus) | pads->last_bit[port];
}
