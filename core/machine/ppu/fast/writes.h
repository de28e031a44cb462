/* How far the PPU has to catch up before a write to a register: not at all, without its sprites, or in full.
 * A change of the horizontal scroll is only logged, for scroll_log.c to replay. */
#pragma once

#include "core/machine/ppu/fast/paths.h"

static inline bool concerns_sprites(const Ppu *ppu, unsigned reg, uint8_t value) {
    if (reg == PPU_CTRL) return (ppu->ctrl ^ value) & (CTRL_TALL | CTRL_SPRITE_TABLE);
    if (reg == PPU_MASK) return (ppu->mask ^ value) & (MASK_SPRITES | MASK_LEFT_SPRITES);
    return reg != PPU_SCROLL && reg != PPU_ADDR;
}

/* In the picture, the PPU looks at `t` only for the horizontal scroll. */
typedef enum { NO_EFFECT, SCROLLS, MORE } Effect;

ALWAYS_INLINE Effect effect_on_picture(const Ppu *ppu, unsigned reg, uint8_t value) {
    switch (reg) {
    case PPU_CTRL:
        return (ppu->ctrl ^ value) & ~CTRL_NAMETABLE ? MORE : (ppu->t ^ value << 10) & TABLE_X ? SCROLLS : NO_EFFECT;
    case PPU_MASK: return (ppu->mask ^ value) & ~MASK_TINT ? MORE : NO_EFFECT;
    case PPU_SCROLL:
        return ppu->second_write || value == ((ppu->t & COARSE_X) << 3 | ppu->fine_x) ? NO_EFFECT : SCROLLS;
    case PPU_ADDR: return ppu->second_write ? MORE : (ppu->t ^ value << 8) & TABLE_X ? SCROLLS : NO_EFFECT;
    default: return MORE;
    }
}

/* Returns by how many dots the PPU is still late. */
ALWAYS_INLINE unsigned ppu_prepare_write(Console *c, unsigned reg, uint8_t value) {
    const Ppu *ppu = &c->ppu;
    Forecast *forecast = &c->forecast;
    uint64_t now = timing_dots(&c->timing, c->cpu.cycle, PHASE_WRITE), late = now - ppu->dots;
    if (!c->reference && !ppu->pending && ppu->line * DOTS_PER_LINE + ppu->dot + late < VISIBLE_LINES * DOTS_PER_LINE) {
        Effect effect = effect_on_picture(ppu, reg, value);
        if (effect == NO_EFFECT) return late;
        if (effect == SCROLLS && ppu->rendering && forecast->scrolls < SCROLL_LOG_SIZE) {
            forecast->scroll_log[forecast->scrolls++] = (OldScroll){now, ppu->t, ppu->fine_x};
            return late;
        }
    }
    ppu_run_background(c, now);
    if (concerns_sprites(ppu, reg, value)) ppu_finish_sprites(c);
    return 0;
}
