/* The one way in which the reference code tells the fast paths that something has changed.
 *
 * The fast paths keep deadlines, forecasts and proofs that a loop is idle. The reference knows none of them: it says
 * what changed, and this file knows what then no longer holds. To say too much costs time and never correctness.
 */
#pragma once

#include "core/machine/console/machine.h"

enum {
    CHANGED_PICTURE = 1 << 0,     /* something that the PPU reads: a register, its memory or a bank */
    CHANGED_SPRITES = 1 << 1,     /* OAM, its address or the sprites' height */
    CHANGED_A12 = 1 << 2,         /* what the PPU will put on its address bus */
    CHANGED_RENDERING = 1 << 3,   /* $2001 has switched rendering, which takes RENDER_DELAY dots */
    CHANGED_PPU_TIMING = 1 << 4,  /* when the frame ends, or NMI rises */
    CHANGED_APU_TIMING = 1 << 5,  /* when the APU raises IRQ, or wants a sample */
    CHANGED_DMA = 1 << 6,         /* an OAM DMA is wanted */
    CHANGED_BOARD_IRQ = 1 << 7,   /* the board's IRQ line, or when it will rise */
    CHANGED_BOARD_COUNT = 1 << 8, /* what the board counts from the PPU */
    CHANGED_DEVICE = 1 << 9,      /* anything outside the CPU and its memory, so that a loop may not repeat itself */
};

/* With constant `changes` this comes to a few stores. */
static inline void invalidate(Console *c, unsigned changes) {
    Forecast *forecast = &c->forecast;
    uint64_t now = c->ppu.dots;
    if (changes & CHANGED_PICTURE) {
        forecast->calm_from = now;
        forecast->steady_until = 0;
    }
    if (changes & CHANGED_SPRITES) {
        forecast->oam_calm_from = now;
        forecast->sprites.valid = false;
    }
    if (changes & CHANGED_RENDERING) {
        forecast->oam_calm_from = now + RENDER_DELAY;
        forecast->quiet_until = 0;
    }
    if (changes & CHANGED_A12) forecast->a12_calm_from = now;
    if (changes & (CHANGED_A12 | CHANGED_BOARD_COUNT)) {
        forecast->line_irq_at = 0;
        if (c->slot.board->rises_to_irq || c->slot.board->lines) changes |= CHANGED_BOARD_IRQ;
    }
    if (changes & CHANGED_PPU_TIMING) c->due.ppu = c->due.next = 0;
    if (changes & CHANGED_APU_TIMING) c->due.apu = c->due.next = 0;
    if (changes & CHANGED_BOARD_IRQ) c->due.board = c->due.next = 0;
    if (changes & CHANGED_DMA) c->due.dma = 0;
    if (changes & CHANGED_DEVICE) c->wait.disturbed = true;
}

/* After the state or the memory has been set from outside. */
void invalidate_all(Console *c);

/* Call before a bank that the PPU may be using changes. The PPU catches up if it has to. */
void invalidate_ppu_page(Console *c, unsigned page);
