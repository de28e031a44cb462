/* The two writes that act a few dots late, in the picture: a switch of rendering, and an address while rendering.
 *
 * Ordinarily the PPU catches up twice for one, to the write and to its effect. But the CPU cannot look before the
 * effect is over, so here the PPU runs that far at once, a little ahead of it. An IRQ from those dots comes a cycle
 * early, which is still before the next poll.
 */
#include "core/machine/ppu/fast/paths.h"

static bool can_run_ahead(const Console *c) {
    const Board *board = c->slot.board;
    return !(c->ppu.pending | c->ppu.warming_up | c->redraw.wanted | c->slot.address_watched) &&
           c->slot.watch != WATCH_ALL && !(board->a12_rise && board->run) && c->slot.header->system != SYSTEM_VS;
}

static bool load_address(Console *c, uint8_t value, uint64_t now, unsigned dot) {
    Ppu *ppu = &c->ppu;
    if (!ppu->rendering || SPRITE_FETCH_DOT - dot < ADDRESS_DELAY) return false; /* that dot would read the old `t` */
    ppu_run_background(c, now + ADDRESS_DELAY);
    write_address(ppu, value);
    ppu->pending = EFFECT_ADDRESS;
    return true;
}

/* The layers are hidden at once, though the fetches go on for RENDER_DELAY dots. */
static bool switch_rendering(Console *c, uint8_t value, uint64_t now, unsigned dot) {
    Ppu *ppu = &c->ppu;
    bool may_hit = (ppu->mask & MASK_RENDER) == MASK_RENDER && !(ppu->status & STATUS_HIT) && dot <= LAST_PIXEL_DOT;
    if (may_hit) return false;
    if ((ppu->mask ^ value) & MASK_TINT) ppu_tint(c, now - ppu->dots);
    ppu_run_background(c, now + RENDER_DELAY);
    ppu_finish_sprites(c);
    if (ppu->rendering && c->drawing) {
        for (unsigned x = dot - 1; x != dot - 1 + RENDER_DELAY; x++)
            if (x < PICTURE_WIDTH) c->picture.pixels[ppu->line][x] = ppu->palette[0];
    }
    ppu->mask = value;
    ppu->pending = EFFECT_RENDER;
    invalidate(c, CHANGED_RENDERING | CHANGED_A12);
    return true;
}

void ppu_write_ahead(Console *c, unsigned reg, uint8_t value) {
    Ppu *ppu = &c->ppu;
    uint64_t now = timing_dots(&c->timing, c->cpu.cycle, PHASE_WRITE);
    unsigned at = ppu->line * DOTS_PER_LINE + ppu->dot + (now - ppu->dots), dot = at % DOTS_PER_LINE;
    if (at >= VISIBLE_LINES * DOTS_PER_LINE || dot + ADDRESS_DELAY >= SHORT_LINE_DOT || !can_run_ahead(c) ||
        !(reg == PPU_MASK ? switch_rendering(c, value, now, dot) : load_address(c, value, now, dot))) {
        ppu_write_register(c, reg, value);
        return;
    }
    c->in_ppu = true;
    take_effects_of_last_dot(c);
    c->in_ppu = false;
    drive_latch(ppu, value, 0xFF);
}
