/* How far the PPU has to catch up before a write to a register: not at all, without its sprites, or in full. */
#include "core/machine/ppu/fast/paths.h"

enum { TINT = MASK_GREY | MASK_EMPHASIS };

static bool concerns_sprites(const Ppu *ppu, unsigned reg, uint8_t value) {
    if (reg == PPU_CTRL) return (ppu->ctrl ^ value) & (CTRL_TALL | CTRL_SPRITE_TABLE);
    if (reg == PPU_MASK) return (ppu->mask ^ value) & (MASK_SPRITES | MASK_LEFT_SPRITES);
    return reg != PPU_SCROLL && reg != PPU_ADDR;
}

/* Whether the `late` dots that the PPU has still to run would come out the same after the write. In the picture, it
 * looks at `t` only for the horizontal scroll, once on each line. */
static bool can_stay_late(const Console *c, unsigned reg, uint8_t value, uint64_t late) {
    const Ppu *ppu = &c->ppu;
    if (ppu->pending || ppu->line * DOTS_PER_LINE + ppu->dot + late >= VISIBLE_LINES * DOTS_PER_LINE) return false;
    unsigned to_reload = (ppu->dot > SPRITE_FETCH_DOT ? DOTS_PER_LINE : 0) + SPRITE_FETCH_DOT - ppu->dot;
    bool reloads = late > to_reload && ppu->rendering;
    switch (reg) {
    case PPU_CTRL: return !((ppu->ctrl ^ value) & ~CTRL_NAMETABLE) && !(reloads && (ppu->t ^ value << 10) & TABLE_X);
    case PPU_MASK: return !((ppu->mask ^ value) & ~TINT);
    case PPU_SCROLL:
        return ppu->second_write || (value % 8 == ppu->fine_x && !(reloads && (ppu->t ^ value >> 3) & COARSE_X));
    case PPU_ADDR: return !ppu->second_write && !(reloads && (ppu->t ^ value << 8) & TABLE_X);
    default: return false;
    }
}

unsigned ppu_prepare_write(Console *c, unsigned reg, uint8_t value) {
    uint64_t now = timing_dots(&c->timing, c->cpu.cycle, PHASE_WRITE), late = now - c->ppu.dots;
    if (!c->reference && can_stay_late(c, reg, value, late)) return late;
    ppu_run_background(c, now);
    if (concerns_sprites(&c->ppu, reg, value)) ppu_finish_sprites(c);
    return 0;
}
