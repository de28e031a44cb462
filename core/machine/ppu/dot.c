/* The reference PPU: one dot at a time. */
#include <string.h>

#include "core/machine/ppu/internal.h"

enum { IO_DECAY_FRAMES = 30, M2_FALLS_TO_COUNT = 3, SHORTEST_LOW = 6 /* dots that hold so many */, LONG_AGO = 64 };

void ppu_a12_changed(Console *c, uint64_t time) {
    Ppu *ppu = &c->ppu;
    if (!(ppu->address & PPU_A12)) {
        ppu->a12_fell = time;
        return;
    }
    if (time - ppu->a12_fell < SHORTEST_LOW) return;
    uint64_t falls = timing_cycle(&c->timing, time, PHASE_END) - timing_cycle(&c->timing, ppu->a12_fell, PHASE_END);
    if (falls < M2_FALLS_TO_COUNT) return;
    bool was_in_ppu = c->in_ppu;
    c->in_ppu = true;
    c->hook_time = time;
    c->slot.board->a12_rise(c);
    c->in_ppu = was_in_ppu;
}

static void put_pixel(Console *c) {
    Ppu *ppu = &c->ppu;
    unsigned x = ppu->dot - 1;
    /* After a short line, the sprite units hear a dot late that they should wait. */
    uint8_t sprite = sprites_shift(ppu, ppu->short_line), colour = blank_colour(ppu);
    ppu->short_line = false;
    if (ppu->rendering) {
        unsigned cell = shifter_cell(ppu->shifters, ppu->fine_x);
        if (x < first_column(ppu->mask, MASK_TILES, MASK_LEFT_TILES)) cell = 0;
        if (x < first_column(ppu->mask, MASK_SPRITES, MASK_LEFT_SPRITES)) sprite = 0;
        if (cell && sprite & PIXEL_OF_ZERO && x != PICTURE_WIDTH - 1) ppu->status |= STATUS_HIT;
        if (sprite && !(cell && sprite & PIXEL_BEHIND)) cell = sprite & PIXEL_CELL;
        colour = ppu->palette[cell];
    }
    if (c->drawing) c->picture.pixels[ppu->line][x] = colour;
}

/* The low plane takes in zeros and the high one ones; the palette bits repeat their latches. */
static void shift_tiles(Ppu *ppu) {
    ppu->shifters = (ppu->shifters << 1 & 0xFFFEFFFEFFFEFFFE) | 0x10000 | (ppu->shifters & 0x0001000100000000);
}

/* A fetch takes two dots. The first latches the low byte of the address, since those pins also carry the data. The
 * second reads from that and the high byte as it then is. Returns true on the second. */
static bool fetch(Console *c, uint16_t address) {
    Ppu *ppu = &c->ppu;
    bool latching = ppu->dot % 2;
    /* If $2007 is reading, the pins still carry the last byte, and the latch takes that. */
    uint8_t low = !latching ? ppu->address : ppu->pending & EFFECT_READ ? ppu->data : address;
    drive_address(c, (address & 0x3F00) | low, ppu->dots);
    if (!latching) ppu->data = vram_fetch(c, ppu->address, ppu->dots);
    return !latching;
}

static void fetch_tile(Console *c) {
    Ppu *ppu = &c->ppu;
    shift_tiles(ppu);
    switch ((ppu->dot - 1) % 8 / 2) {
    case 0:
        if (fetch(c, name_address(ppu->v))) ppu->tile = tile_address(ppu, ppu->data);
        break;
    case 1:
        if (fetch(c, attribute_address(ppu->v))) ppu->tile_palette = attribute_palette(ppu->data, ppu->v);
        break;
    case 2:
        if (fetch(c, tile_row_address(ppu))) ppu->tile_low = ppu->data;
        break;
    default:
        if (!fetch(c, tile_row_address(ppu) + 8)) break;
        ppu->tile_high = ppu->data;
        ppu->shifters = (ppu->shifters & ~SHIFTER_INPUTS) | shifter_load(ppu);
        ppu->v = scroll_right(ppu->v, 1);
    }
}

static void fetch_sprite(Console *c) {
    Ppu *ppu = &c->ppu;
    unsigned slot = (ppu->dot - SPRITE_FETCH_DOT) / 8, step = (ppu->dot - SPRITE_FETCH_DOT) % 8;
    sprites_read_secondary(ppu, ppu->dot);
    if (step < 4) {
        fetch(c, name_address(ppu->v));
    } else if (fetch(c, sprite_slot_address(ppu, slot) + (step < 6 ? 0 : 8))) {
        (step < 6 ? ppu->units.low : ppu->units.high)[slot] = sprite_slot_plane(ppu, slot, ppu->data);
    }
}

/* Dot 0 begins a pattern fetch that is never finished, unless it has a short line's last fetch to finish. */
static void idle_dot(Console *c) {
    Ppu *ppu = &c->ppu;
    if (ppu->short_line) {
        if (fetch(c, name_address(ppu->v))) ppu->tile = tile_address(ppu, ppu->data);
    } else if (ppu->line < VISIBLE_LINES) {
        drive_address(c, tile_row_address(ppu), ppu->dots);
    }
}

static void overwrite_oam_row(Console *c, unsigned to, unsigned from) {
    uint8_t *oam = c->ppu.oam;
    if (memcmp(oam + to * OAM_ROW, oam + from * OAM_ROW, OAM_ROW) == 0) return;
    memcpy(oam + to * OAM_ROW, oam + from * OAM_ROW, OAM_ROW);
    invalidate(c, CHANGED_SPRITES);
}

static void render(Console *c) {
    Ppu *ppu = &c->ppu;
    unsigned dot = ppu->dot;
    bool prerender = ppu->line >= VISIBLE_LINES;
    if (ppu->corrupt_row) {
        overwrite_oam_row(c, ppu->corrupt_row, 0);
        ppu->evaluation.secondary[ppu->corrupt_row] = ppu->evaluation.secondary[0];
        ppu->corrupt_row = 0;
    }
    /* As rendering takes over OAM's address, the row that $2003 had selected spills into the first. */
    if (prerender && dot == 1 && ppu->oam_address >= OAM_ROW) overwrite_oam_row(c, 0, ppu->oam_address / OAM_ROW);

    if (dot == 0) {
        idle_dot(c);
    } else if (dot <= LAST_PIXEL_DOT) {
        sprites_evaluate(ppu, dot);
        fetch_tile(c);
    } else if (dot < PREFETCH_DOT) {
        fetch_sprite(c);
    } else if (dot < TAIL_DOT) {
        fetch_tile(c);
    } else if (fetch(c, name_address(ppu->v))) {
        ppu->tile = tile_address(ppu, ppu->data);
    }
    if (dot == 0 || dot >= PREFETCH_DOT) ppu->evaluation.buffer = ppu->evaluation.secondary[0];
    if (dot == LAST_PIXEL_DOT) ppu->v = scroll_down(ppu->v);
    if (dot == SPRITE_FETCH_DOT) ppu->v = scroll_merge(ppu->v, ppu->t, HORIZONTAL);
    if (prerender && dot >= FIRST_RELOAD_DOT && dot <= LAST_RELOAD_DOT) ppu->v = scroll_merge(ppu->v, ppu->t, VERTICAL);
    if (dot == COUNTING_DOT) ppu->units.counting = 0xFF;
}

static void switch_rendering(Console *c) {
    Ppu *ppu = &c->ppu;
    bool was_fetching = is_fetching(c);
    ppu->rendering = ppu->mask & MASK_RENDER;
    if (!was_fetching || ppu->rendering) return;
    /* OAM is left with two rows selected: the one that secondary OAM's address names will be lost. */
    unsigned row = ppu->evaluation.address;
    ppu->corrupt_row = ppu->dot >= EVALUATION_DOT && ppu->dot <= LAST_PIXEL_DOT ? (row + 3) & 0x1C : row;
    drive_v(c);
}

/* On a dot on which the scroll counters are written too, a bit stays set only if both writers set it. */
static void load_address(Console *c) {
    Ppu *ppu = &c->ppu;
    unsigned dot = ppu->dot;
    uint16_t contested = 0;
    if (is_fetching(c) && dot % 8 == 0 && dot && (dot <= LAST_PIXEL_DOT || dot > PREFETCH_DOT)) contested = HORIZONTAL;
    if (is_fetching(c) && dot == SPRITE_FETCH_DOT) contested = HORIZONTAL | VERTICAL;
    ppu->v = ppu->next_v & (ppu->v | ~contested);
    if (contested) ppu->t = ppu->v;
    if (!is_fetching(c)) drive_v(c);
}

/* While rendering, $2007 meets whatever is being fetched, and clocks both scroll counters. */
static void access_data(Console *c, uint64_t due) {
    Ppu *ppu = &c->ppu;
    bool fetching = is_fetching(c);
    if (due & EFFECT_READ) {
        if (!fetching || ppu->dot % 2) ppu->data = vram_fetch(c, ppu->address, ppu->dots);
        ppu->read_buffer = ppu->data;
    }
    if (due & EFFECT_WRITE) fetching ? vram_store(c, ppu->address, ppu->address) : store_at_v(c, ppu->next_write);
    if (!(due & EFFECT_STEP)) return;
    ppu->v = fetching ? scroll_down(scroll_right(ppu->v, 1)) : stepped_v(ppu);
    if (!fetching) drive_v(c);
}

void ppu_take_effects(Console *c) {
    Ppu *ppu = &c->ppu;
    uint64_t due = ppu->pending;
    ppu->pending = due >> 1 & 0x7F7F7F7F7F;
    access_data(c, due);
    if (due & EFFECT_ADDRESS) load_address(c);
    if (due & EFFECT_RENDER) switch_rendering(c);
    invalidate(c, CHANGED_PICTURE);
}

static void end_picture(Console *c) {
    enum { ROW_TILES = 32, PREFETCHED_TILES = 2 };
    Ppu *ppu = &c->ppu;
    c->frame_done = true;
    ppu->odd_frame = !ppu->odd_frame;
    if (ppu->dead_frames) ppu->dead_frames--, ppu->status = 0;
    /* FCEUX fetches no tiles for a line after the last. A game that clears VRAM without setting the address notices. */
    if (ppu->rendering && has_quirk(c, QUIRK_FCEUX_TIMING))
        ppu->v = scroll_right(ppu->v, ROW_TILES - PREFETCHED_TILES) ^ TABLE_X;
    drive_v(c);
    /* Only a recent fall matters to the filter, and the fast paths do not keep an older one. */
    if (ppu->a12_fell + LONG_AGO < ppu->dots) ppu->a12_fell = 0;
    for (unsigned bit = 0; bit < 8; bit++) {
        if ((ppu->io_ages >> 8 * bit & 0xFF) < IO_DECAY_FRAMES) {
            ppu->io_ages += 1ULL << 8 * bit;
        } else {
            ppu->io &= ~(1 << bit);
        }
    }
}

static void signal_line(Console *c) {
    Ppu *ppu = &c->ppu;
    if (ppu->line == VISIBLE_LINES && ppu->dot == 0) end_picture(c);
    if (ppu->line == c->timing.vblank_line && ppu->dot == c->timing.vblank_dot) {
        if (!ppu->vblank_read && !ppu->dead_frames) ppu->status |= STATUS_VBLANK;
        ppu->vblank_read = false;
    }
    if (ppu->line != c->timing.prerender_line) return;
    /* All three flags fall on dot 1, but a read samples the sprite flags later than vblank, so they seem early. */
    if (ppu->dot == 0) ppu->fallen_flags = ppu->status & ~STATUS_VBLANK, ppu->status &= STATUS_VBLANK;
    if (ppu->dot == 1) end_vblank(ppu);
    if (ppu->dot == SHORT_LINE_DOT) ppu->short_line = ppu->odd_frame && skips_dot(c);
}

void ppu_step(Console *c) {
    Ppu *ppu = &c->ppu;
    if (ppu->line >= VISIBLE_LINES) {
        signal_line(c);
    } else if (ppu->dot >= 1 && ppu->dot <= LAST_PIXEL_DOT) {
        put_pixel(c);
    }
    if (is_fetching(c)) render(c);
    if (ppu->pending) ppu_take_effects(c);
    ppu->dots++;
    bool prerender = ppu->line == c->timing.prerender_line;
    if (++ppu->dot < DOTS_PER_LINE - (prerender && ppu->short_line)) return;
    ppu->dot = 0;
    ppu->line = prerender ? 0 : ppu->line + 1;
}
