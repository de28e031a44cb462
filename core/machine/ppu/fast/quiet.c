/* Writes to the scroll, the address and VRAM while the PPU is quiet: in vblank, or with rendering off.
 *
 * It then looks at none of them, so neither its being late nor the few dots that a write takes can be seen, and the
 * write is done at once. Two things could still tell. A board that watches the bus gets the ordinary write. A backdrop
 * that shows `v` is painted up to the dot on which the write acts, a little ahead of the CPU.
 */
#include "core/machine/ppu/fast/blank.h"

/* The quiet ends this early, so that whatever is done at once would have been over by then. */
enum { MARGIN_CYCLES = 4 };

static bool begin_quiet(Console *c) {
    const Ppu *ppu = &c->ppu;
    unsigned prerender = c->timing.prerender_line;
    ppu_sync_background(c, PHASE_WRITE);
    if (ppu->pending || ppu->warming_up || ppu->short_line || ppu->line == prerender || is_fetching(c)) return false;
    bool in_picture = ppu->line < VISIBLE_LINES || (ppu->line == VISIBLE_LINES && ppu->dot == 0);
    if (c->redraw.wanted && (in_picture || !redraw_is_before_picture(c))) return false;
    uint64_t end = timing_cycle(&c->timing, ppu_time_of(c, in_picture ? VISIBLE_LINES : prerender, 0), PHASE_END);
    c->forecast.quiet_until = later(end, MARGIN_CYCLES) - MARGIN_CYCLES;
    return c->cpu.cycle < c->forecast.quiet_until;
}

static inline bool can_point_at(const Console *c, uint16_t v) {
    return !c->slot.address_watched && !((v ^ c->ppu.address) & PPU_A12 && c->slot.board->a12_rise);
}

static inline bool shows_pointing_at(const Console *c, uint16_t v) {
    return c->ppu.line < VISIBLE_LINES && c->drawing && (is_palette(v) || is_palette(c->ppu.v));
}

/* Paints the backdrop up to so many dots after this cycle's write. */
static inline void paint_ahead(Console *c, unsigned delay) {
    ppu_skip_blank(c, timing_dots(&c->timing, c->cpu.cycle, PHASE_WRITE) + delay - c->ppu.dots);
}

static inline void point_at(Ppu *ppu, uint16_t v) {
    ppu->v = v;
    ppu->address = v & 0x3FFF;
}

static __attribute__((noinline)) bool write_any(Console *c, unsigned reg, uint8_t value) {
    Ppu *ppu = &c->ppu;
    if ((c->cpu.cycle >= c->forecast.quiet_until || ppu->pending) && !begin_quiet(c)) return false;
    if (reg == PPU_DATA) {
        uint16_t next = stepped_v(ppu);
        if (!can_point_at(c, next)) return false;
        bool shows = shows_pointing_at(c, next);
        if (shows) paint_ahead(c, DATA_DELAY);
        store_at_v(c, ppu->next_write = value);
        if (shows) ppu_skip_blank(c, STEP_DELAY - DATA_DELAY);
        point_at(ppu, next);
    } else if (reg == PPU_ADDR) {
        uint16_t next = (ppu->t & 0xFF00) | value;
        if (ppu->second_write && !can_point_at(c, next)) return false;
        if (ppu->second_write && shows_pointing_at(c, next)) paint_ahead(c, ADDRESS_DELAY);
        if (write_address(ppu, value)) point_at(ppu, next);
    } else {
        write_scroll(ppu, value);
    }
    drive_latch(ppu, value, 0xFF);
    return true;
}

/* From one colour to the next. Demos do this on every few dots, to show the whole palette. */
static __attribute__((noinline)) bool write_colour(Console *c, uint8_t value, uint16_t next) {
    Ppu *ppu = &c->ppu;
    uint8_t *cell = &ppu->palette[palette_cell(ppu->v)];
    if (ppu->line < VISIBLE_LINES && c->drawing) {
        uint64_t old = timing_dots(&c->timing, c->cpu.cycle, PHASE_WRITE) + DATA_DELAY - ppu->dots;
        size_t x = ppu->dot - 1U;
        if (old > PAINTER_SLACK || x + old >= PICTURE_WIDTH || ppu->units.counting)
            return write_any(c, PPU_DATA, value);
        uint8_t *pixels = &c->picture.pixels[ppu->line][x];
        fill_pixels(pixels, *cell, PAINTER_SLACK);
        pixels[old] = value & PIXEL_INDEX;
        ppu->dots += old + 1;
        ppu->dot += old + 1;
    }
    *cell = (ppu->next_write = value) & PIXEL_INDEX;
    point_at(ppu, next);
    drive_latch(ppu, value, 0xFF);
    return true;
}

bool ppu_write_quietly(Console *c, unsigned reg, uint8_t value) {
    Ppu *ppu = &c->ppu;
    if (reg < PPU_SCROLL || (ppu->rendering && ppu->line < VISIBLE_LINES)) return false;
    /* Nearly all are bytes of data that stay within one page. */
    unsigned v = ppu->v, next = stepped_v(ppu);
    if (reg != PPU_DATA || c->cpu.cycle >= c->forecast.quiet_until || ppu->pending || (v ^ next) >= PPU_PAGE ||
        v != ppu->address || c->slot.address_watched)
        return write_any(c, reg, value);
    if (next >= PALETTE_ADDRESS) return v >= PALETTE_ADDRESS ? write_colour(c, value, next) : write_any(c, reg, value);
    vram_store(c, v, ppu->next_write = value);
    point_at(ppu, next);
    drive_latch(ppu, value, 0xFF);
    return true;
}
