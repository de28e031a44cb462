#include "core/machine/console/invalidate.h"

#include <string.h>

void invalidate_all(Console *c) {
    invalidate(c, CHANGED_PICTURE | CHANGED_SPRITES | CHANGED_A12);
    c->forecast.quiet_until = 0;
    memset(c->wait.sites, 0, sizeof c->wait.sites);
    c->due = (Deadlines){0};
}

static bool holds_sprites(const Ppu *ppu, unsigned page) {
    unsigned table = page * PPU_PAGE / PPU_A12;
    return table < 2 && (ppu->ctrl & CTRL_TALL || table == ((ppu->ctrl & CTRL_SPRITE_TABLE) != 0));
}

void invalidate_ppu_page(Console *c, unsigned page) {
    if (c->in_ppu || c->slot.remapping) return;
    if (c->redraw.wanted) redraw_bank_change(c);
    uint64_t now = timing_dots(&c->timing, c->cpu.cycle, PHASE_WRITE);
    if (c->ppu.dots < now && (c->cpu.cycle >= c->forecast.quiet_until || c->ppu.pending)) ppu_run_background(c, now);
    if (holds_sprites(&c->ppu, page)) ppu_finish_sprites(c);
    invalidate(c, CHANGED_PICTURE);
}
