/* The PPU's place in the console: its start, its catching up, and its deadline. */
#include <string.h>

#include "core/machine/ppu/fast/paths.h"

/* As blargg's power_up_palette found it on his console. */
static const uint8_t POWER_ON_PALETTE[32] = {0x09, 0x01, 0x00, 0x01, 0x00, 0x02, 0x02, 0x0D, 0x08, 0x10, 0x08,
                                             0x24, 0x00, 0x00, 0x04, 0x2C, 0x09, 0x01, 0x34, 0x03, 0x00, 0x04,
                                             0x00, 0x14, 0x08, 0x3A, 0x00, 0x02, 0x00, 0x20, 0x2C, 0x08};

void ppu_reset(Console *c, bool power) {
    Ppu *ppu = &c->ppu;
    if (power && !has_quirk(c, QUIRK_FCEUX_VIDEO_MEMORY)) memcpy(ppu->palette, POWER_ON_PALETTE, sizeof ppu->palette);
    ppu->dots = c->cpu.cycle * c->timing.cpu_divider / c->timing.ppu_divider;
    unsigned start = c->profile.start_line * DOTS_PER_LINE + c->profile.start_dot;
    if (power || !has_quirk(c, QUIRK_RESET_KEEPS_FRAME_PHASE)) {
        ppu->odd_frame = true;
    } else if (ppu->line >= VISIBLE_LINES) {
        start += (ppu->line - VISIBLE_LINES) * DOTS_PER_LINE + ppu->dot - 1;
    }
    ppu->line = earlier(start / DOTS_PER_LINE, c->timing.prerender_line);
    ppu->dot = start % DOTS_PER_LINE;
    ppu->ctrl = ppu->mask = ppu->status = ppu->fine_x = ppu->read_buffer = ppu->corrupt_row = 0;
    ppu->t = ppu->pending = 0;
    ppu->second_write = ppu->rendering = ppu->short_line = ppu->vblank_read = false;
    ppu->address = ppu->v & 0x3FFF;
    ppu->warming_up = c->profile.ppu_warm_up;
}

void ppu_draw_start(Console *c) {
    const Ppu *ppu = &c->ppu;
    if (ppu->line < VISIBLE_LINES) memset(c->picture.pixels, blank_colour(ppu), pixels_before(ppu->line, ppu->dot));
}

void ppu_run_background(Console *c, uint64_t dots) {
    c->in_ppu = true;
    if (c->reference) {
        while (c->ppu.dots < dots) ppu_step(c);
    } else {
        ppu_run_fast(c, dots);
    }
    c->in_ppu = false;
}

uint64_t ppu_time_of(const Console *c, unsigned line, unsigned dot) {
    const Ppu *ppu = &c->ppu;
    int64_t ahead = ((int)line - ppu->line) * DOTS_PER_LINE + ((int)dot - ppu->dot);
    if (ahead >= 0) return ppu->dots + ahead;
    bool decided = ppu->line == c->timing.prerender_line && ppu->dot > SHORT_LINE_DOT;
    bool odd = ppu->odd_frame ^ (ppu->line < VISIBLE_LINES || (ppu->line == VISIBLE_LINES && ppu->dot == 0));
    bool short_line = decided ? ppu->short_line : odd && skips_dot(c);
    return ppu->dots + ahead + (c->timing.prerender_line + 1) * DOTS_PER_LINE - short_line;
}

/* NMI's fall at the end of vblank needs no deadline: the line is sampled when the frame ends, before it can rise. */
uint64_t ppu_deadline(const Console *c) {
    uint64_t time = ppu_time_of(c, VISIBLE_LINES, 0);
    if (c->ppu.ctrl & CTRL_NMI) time = earlier(time, ppu_time_of(c, c->timing.vblank_line, c->timing.vblank_dot));
    return timing_cycle(&c->timing, time, PHASE_END);
}
