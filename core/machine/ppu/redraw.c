#include <string.h>

#include "core/machine/ppu/internal.h"

/* The dots at which a line's picture ends, its horizontal scroll is reloaded, and the next line's tiles begin. The
 * scroll moves down once the tiles up to MOVE_DOWN_DOT have been drawn. */
enum { MOVE_DOWN_DOT = 252, END_DOT = 256, RELOAD_DOT = 262, NEXT_LINE_DOT = 325, HEAD_START = 16 };

/* An instruction runs whole, before any event that falls within it. Nearly all that write to the PPU take so long. */
enum { WRITE_DOTS = 12 };

/* In cycles. It tells the lines below the picture that begin a frame from those that end it. */
enum { LONGEST_VBLANK = 10000 };

enum { GREY_BITS = 0x30 };

static bool renders(const Console *c) {
    return c->ppu.mask & MASK_RENDER;
}

static void move_down(Console *c) {
    Redraw *r = &c->redraw;
    if (!r->moved_down && renders(c)) r->v = scroll_down(r->v);
    r->moved_down = true;
}

static void fetch_tile(Console *c) {
    Redraw *r = &c->redraw;
    uint16_t row = tile_address(&c->ppu, vram_peek(c, name_address(r->v))) | r->v >> 12;
    unsigned low = vram_peek(c, row), high = vram_peek(c, row + 8);
    unsigned palette = attribute_palette(vram_peek(c, attribute_address(r->v)), r->v) << 2;
    memcpy(r->cells, r->cells + 8, 8);
    for (unsigned i = 0; i < 8; i++) {
        unsigned cell = (low >> (7 - i) & 1) | (high >> (7 - i) & 1) << 1;
        r->cells[8 + i] = cell ? palette | cell : 0;
    }
    r->v = scroll_right(r->v, 1);
}

/* With rendering off even the first two tiles put out pixels, so the line runs 16 ahead. */
static void draw_tiles(Console *c, int dot) {
    Redraw *r = &c->redraw;
    const Ppu *ppu = &c->ppu;
    unsigned first = r->tiles, end = earlier((dot + HEAD_START) / 8, REDRAW_TILES);
    for (; r->tiles < end; r->tiles++) {
        bool shows = ppu->mask & MASK_TILES && (r->tiles != 2 || ppu->mask & MASK_LEFT_TILES);
        for (unsigned i = 0; i < 8 && (r->tiles >= 2 || !renders(c)); i++, r->x++) {
            unsigned cell = shows ? r->cells[ppu->fine_x + i] : 0;
            r->pixels[r->x] = ppu->palette[cell];
            r->backdrop[r->x] = !cell;
        }
        if (renders(c)) fetch_tile(c);
    }
    if (first < end && dot >= MOVE_DOWN_DOT) move_down(c);
}

static void fetch_sprites(Console *c) {
    Redraw *r = &c->redraw;
    const Ppu *ppu = &c->ppu;
    memset(r->sprites, 0, sizeof r->sprites);
    unsigned found = 0;
    for (const uint8_t *sprite = ppu->oam; sprite < ppu->oam + sizeof ppu->oam && found < SPRITE_UNITS; sprite += 4) {
        if (!sprite_in_range(ppu, r->line, sprite[SPRITE_Y])) continue;
        found++;
        uint16_t row = sprite_address(ppu, sprite, r->line - sprite[SPRITE_Y]);
        unsigned low = vram_peek(c, row), high = vram_peek(c, row + 8), attributes = sprite[SPRITE_ATTRIBUTES];
        for (unsigned i = 0; i < 8; i++) {
            unsigned bit = attributes & SPRITE_FLIP_X ? i : 7 - i, cell = (low >> bit & 1) | (high >> bit & 1) << 1;
            uint8_t *pixel = &r->sprites[sprite[SPRITE_X] + i];
            if (cell && !*pixel)
                *pixel = 0x10 | (attributes & SPRITE_PALETTE) << 2 | cell | (attributes & PIXEL_BEHIND);
        }
    }
}

static void end_picture(Console *c) {
    Redraw *r = &c->redraw;
    const Ppu *ppu = &c->ppu;
    draw_tiles(c, END_DOT);
    move_down(c);
    if (r->has_sprites && ppu->mask & MASK_SPRITES) {
        for (unsigned x = first_column(ppu->mask, MASK_SPRITES, MASK_LEFT_SPRITES); x < PICTURE_WIDTH; x++) {
            unsigned sprite = r->sprites[x];
            if (sprite && (r->backdrop[x] || !(sprite & PIXEL_BEHIND)))
                r->pixels[x] = ppu->palette[sprite & PIXEL_CELL];
        }
        r->has_sprites = false;
    }
    uint8_t kept = renders(c) && ppu->mask & MASK_GREY ? GREY_BITS : PIXEL_INDEX;
    for (unsigned x = 0; x < PICTURE_WIDTH; x++) c->picture.pixels[r->line][x] = r->pixels[x] & kept;
    c->picture.emphasis[r->line] = ppu->mask >> 5;
    if (renders(c)) fetch_sprites(c);
}

static void reload_scroll(Console *c) {
    if (renders(c)) c->redraw.v = scroll_merge(c->redraw.v, c->ppu.t, HORIZONTAL);
}

static void begin_line(Redraw *r, int line) {
    r->line = line;
    r->stage = DRAWING;
    r->tiles = r->x = 0;
    r->moved_down = false;
}

/* Takes the line's events up to that dot. */
static void run_line(Console *c, int dot) {
    Redraw *r = &c->redraw;
    if (r->stage == DRAWING && dot >= END_DOT) {
        end_picture(c);
        r->stage = PICTURE_ENDED;
    }
    if (r->stage == PICTURE_ENDED && dot >= RELOAD_DOT) {
        reload_scroll(c);
        r->stage = SCROLL_RELOADED;
    }
    if (dot < NEXT_LINE_DOT) return;
    if (c->ppu.mask & MASK_SPRITES) r->has_sprites = true;
    begin_line(r, r->line + 1);
}

/* Whether the PPU has drawn the lines from this one on as they would be drawn here. Nothing has disturbed them, so it
 * is enough that it has come to the same row. */
static bool ppu_agrees(const Console *c) {
    const Ppu *ppu = &c->ppu;
    int line = ppu->line == c->timing.prerender_line ? 0 : ppu->line + (ppu->dot > LAST_PIXEL_DOT);
    int lines = (line < VISIBLE_LINES ? line : VISIBLE_LINES) - c->redraw.line;
    return lines >= 0 && !((scroll_down_by(c->redraw.v, lines) ^ ppu->v) & VERTICAL);
}

/* Passes the undisturbed lines before `line`, if they need no drawing tile by tile. */
static void skip_lines(Console *c, int line) {
    Redraw *r = &c->redraw;
    if (!renders(c)) {
        memset(c->picture.pixels[r->line], c->ppu.palette[0], (size_t)(line - r->line) * PICTURE_WIDTH);
    } else if (ppu_agrees(c)) {
        r->v = scroll_merge(scroll_down_by(r->v, line - r->line), c->ppu.t, HORIZONTAL);
        r->line = line - 1;
        fetch_sprites(c);
        r->has_sprites = c->ppu.mask & MASK_SPRITES;
    } else {
        return;
    }
    begin_line(r, line);
}

/* `time` is in dots from the start of line 0. */
static void run_to(Console *c, int time) {
    Redraw *r = &c->redraw;
    ppu_tint(c, 0);
    if (!r->begun) r->v = renders(c) ? c->ppu.t : c->ppu.v;
    r->begun = true;
    int line = (time + HEAD_START) / DOTS_PER_LINE;
    if (line > VISIBLE_LINES) line = VISIBLE_LINES;
    while (r->line < line) {
        if (r->line > r->disturbed_line + 1) skip_lines(c, line);
        if (r->line < line) run_line(c, NEXT_LINE_DOT);
    }
    if (line < VISIBLE_LINES) run_line(c, time - line * DOTS_PER_LINE);
}

bool redraw_is_before_picture(const Console *c) {
    const Ppu *ppu = &c->ppu;
    return ppu->line >= VISIBLE_LINES && ppu->line != c->timing.prerender_line &&
           c->cpu.cycle < c->redraw.began + LONGEST_VBLANK;
}

/* Returns false outside the picture. */
static bool disturb(Console *c, bool draws) {
    Redraw *r = &c->redraw;
    const Ppu *ppu = &c->ppu;
    ppu_sync(c, PHASE_WRITE);
    if (redraw_is_before_picture(c)) return false;
    bool prerender = ppu->line == c->timing.prerender_line;
    int time = (prerender ? -1 : ppu->line) * DOTS_PER_LINE + ppu->dot; /* as the write's cycle ends */
    if (time - WRITE_DOTS < -HEAD_START) return false;
    run_to(c, time - WRITE_DOTS);
    if (r->line == VISIBLE_LINES) return false;
    r->disturbed_line = r->line;
    if (draws && r->stage == DRAWING) draw_tiles(c, time - r->line * DOTS_PER_LINE);
    return true;
}

void redraw_begin_frame(Console *c) {
    /* A board that watches the PPU's fetches can change them, and this code makes none. */
    c->redraw.wanted = c->drawing && has_quirk(c, QUIRK_DRAWS_BY_TILES) && !c->slot.board->ppu_read;
    if (c->redraw.wanted) c->redraw = (Redraw){.wanted = true, .began = c->cpu.cycle, .disturbed_line = -2};
}

void redraw_write(Console *c, unsigned reg, uint8_t value) {
    Redraw *r = &c->redraw;
    const Ppu *ppu = &c->ppu;
    if (reg == PPU_STATUS || !disturb(c, reg != PPU_DATA && reg != PPU_OAMADDR && reg != PPU_OAMDATA)) return;
    if (reg == PPU_ADDR && ppu->second_write) r->v = (ppu->t & 0xFF00) | value;
    if (reg == PPU_DATA) r->v = (r->v + (ppu->ctrl & CTRL_DOWN ? 32 : 1)) & 0x7FFF;
}

void redraw_bank_change(Console *c) {
    disturb(c, true);
}

void redraw_oam_change(Console *c) {
    disturb(c, false);
}

void redraw_end_frame(Console *c) {
    run_to(c, VISIBLE_LINES * DOTS_PER_LINE);
    c->redraw.wanted = false;
}
