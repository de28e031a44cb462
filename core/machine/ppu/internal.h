/* What the PPU's reference and its fast paths share. */
#pragma once

#include "core/machine/console/invalidate.h"
#include "core/machine/ppu/scroll.h"

enum {
    OAM_ROW = 8, /* bytes */
    LAST_PIXEL_DOT = 256,
    EVALUATION_DOT = 65,
    SPRITE_FETCH_DOT = 257,
    PREFETCH_DOT = 321,
    TAIL_DOT = 337,
    SHORT_LINE_DOT = 338,   /* here the pre-render line decides whether to lose its last dot */
    COUNTING_DOT = 339,     /* the sprite units start to count their X down */
    FIRST_RELOAD_DOT = 280, /* on the pre-render line, the vertical scroll is reloaded from here... */
    LAST_RELOAD_DOT = 304,  /* ...to here */
};

/* dot.c */
void ppu_step(Console *c);

/* The end of a dot on which a register's effect is pending. */
void ppu_take_effects(Console *c);

/* ppu.c: the time at which the PPU will next run that dot, if $2001 stays as it is. */
uint64_t ppu_time_of(const Console *c, unsigned line, unsigned dot);

/* sprites.c. A sprite's pixel is its palette cell, with these flags; 0 is transparent. */
enum { PIXEL_CELL = 0x1F, PIXEL_BEHIND = SPRITE_BEHIND, PIXEL_OF_ZERO = 0x40 };
void sprites_evaluate(Ppu *ppu, unsigned dot);
void sprites_read_secondary(Ppu *ppu, unsigned dot);
uint8_t sprites_shift(Ppu *ppu, bool all);
uint16_t sprite_slot_address(const Ppu *ppu, unsigned slot);
uint8_t sprite_slot_plane(const Ppu *ppu, unsigned slot, uint8_t fetched);

static inline bool is_fetch_line(const Console *c) {
    return c->ppu.line < VISIBLE_LINES || c->ppu.line == c->timing.prerender_line;
}

static inline bool is_fetching(const Console *c) {
    return c->ppu.rendering && is_fetch_line(c);
}

/* Whether the pre-render line of an odd frame loses its last dot, if $2001 stays as it is. */
static inline bool skips_dot(const Console *c) {
    return !c->ppu.dead_frames &&
           (has_quirk(c, QUIRK_ALWAYS_SKIPS_DOT) || (c->timing.skips_dot && c->ppu.mask & MASK_RENDER));
}

static inline unsigned sprite_height(const Ppu *ppu) {
    return ppu->ctrl & CTRL_TALL ? 16 : 8;
}

/* Only the low eight bits of the line are compared, so the pre-render line passes for an early one. */
static inline bool sprite_in_range(const Ppu *ppu, unsigned line, uint8_t y) {
    return (line & 0xFF) - y < sprite_height(ppu);
}

/* Of the low plane of one row of the sprite with these four bytes. */
static inline uint16_t sprite_address(const Ppu *ppu, const uint8_t *sprite, unsigned row) {
    unsigned tile = sprite[SPRITE_TILE];
    if (sprite[SPRITE_ATTRIBUTES] & SPRITE_FLIP_Y) row = ~row;
    if (ppu->ctrl & CTRL_TALL) return (tile & 1) << 12 | (tile & 0xFE) << 4 | (row & 8) << 1 | (row & 7);
    return (ppu->ctrl & CTRL_SPRITE_TABLE) << 9 | tile << 4 | (row & 7);
}

/* Of a background tile's first row. */
static inline uint16_t tile_address(const Ppu *ppu, uint8_t name) {
    return (ppu->ctrl & CTRL_TILE_TABLE) << 8 | name << 4;
}

static inline uint16_t tile_row_address(const Ppu *ppu) {
    return ppu->tile | ppu->v >> 12;
}

/* Mirrors each byte by itself. */
static inline uint64_t mirror_bytes(uint64_t bits) {
    bits = (bits & 0xF0F0F0F0F0F0F0F0) >> 4 | (bits & 0x0F0F0F0F0F0F0F0F) << 4;
    bits = (bits & 0xCCCCCCCCCCCCCCCC) >> 2 | (bits & 0x3333333333333333) << 2;
    return (bits & 0xAAAAAAAAAAAAAAAA) >> 1 | (bits & 0x5555555555555555) << 1;
}

/* What the fetched tile puts into the low byte of each shifter. */
#define SHIFTER_INPUTS 0x00FF00FF00FF00FFULL
static inline uint64_t shifter_input(uint64_t low, uint64_t high, uint64_t palette) {
    return low | high << 16 | (palette * 0x8001 & 0x10001) * (0xFFULL << 32);
}

static inline uint64_t shifter_load(const Ppu *ppu) {
    return shifter_input(ppu->tile_low, ppu->tile_high, ppu->tile_palette);
}

/* The palette cell of the background's pixel in that column of the shifters, or 0 if it is transparent. */
static inline unsigned shifter_cell(uint64_t shifters, unsigned column) {
    uint64_t bits = shifters >> (15 - column);
    unsigned colour = (bits & 1) | (bits >> 15 & 2);
    return colour ? colour | (bits >> 30 & 4) | (bits >> 45 & 8) : 0;
}

/* Dot 1 of the pre-render line. */
static inline void end_vblank(Ppu *ppu) {
    ppu->status = 0;
    ppu->warming_up = false;
}

static inline bool is_palette(uint16_t address) {
    return (address & PALETTE_ADDRESS) == PALETTE_ADDRESS;
}

/* With rendering off the PPU shows the backdrop, or the palette cell that `v` points at. */
static inline uint8_t blank_colour(const Ppu *ppu) {
    return ppu->palette[is_palette(ppu->v) ? palette_cell(ppu->v) : 0];
}

/* How many of a frame's pixels are chosen before that dot. */
static inline unsigned pixels_before(unsigned line, unsigned dot) {
    return line * PICTURE_WIDTH + earlier(later(dot, 1) - 1, PICTURE_WIDTH);
}

/* The first column in which a layer shows. */
static inline unsigned first_column(uint8_t mask, uint8_t layer, uint8_t left) {
    return !(mask & layer) ? PICTURE_WIDTH : mask & left ? 0 : 8;
}

static inline const uint8_t *vram_at(const Console *c, uint16_t address) {
    return c->slot.ppu_read[address / PPU_PAGE] + address % PPU_PAGE;
}

static inline uint8_t vram_peek(const Console *c, uint16_t address) {
    return *vram_at(c, address);
}

static inline bool is_watched(const Console *c, uint16_t address) {
    const Slot *slot = &c->slot;
    if (__builtin_expect(slot->watch == WATCH_NOTHING, 1)) return false;
    return slot->watch == WATCH_ALL ||
           (address < 0x2000 && (uint8_t)(address >> 4) == slot->watched_tiles[address >> 12]);
}

/* A read on dot number `time`, counted from power-on. */
static inline uint8_t vram_fetch(Console *c, uint16_t address, uint64_t time) {
    uint8_t value = vram_peek(c, address);
    if (!is_watched(c, address)) return value;
    c->hook_time = time;
    return c->slot.board->ppu_read(c, address, value);
}

/* dot.c: A12 has changed to that of `ppu.address`, on a board that watches it. */
void ppu_a12_changed(Console *c, uint64_t time);

static inline void drive_address(Console *c, uint16_t address, uint64_t time) {
    uint16_t changed = c->ppu.address ^ address;
    c->ppu.address = address;
    if (c->slot.board->a12_rise && changed & PPU_A12) ppu_a12_changed(c, time);
}

/* Between fetches, `v` is on the bus. */
static inline void drive_v(Console *c) {
    drive_address(c, c->ppu.v & 0x3FFF, c->ppu.dots);
    if (!c->slot.address_watched || !c->slot.board->ppu_idle) return;
    c->hook_time = c->ppu.dots;
    c->slot.board->ppu_idle(c, c->ppu.address);
}

static inline void vram_store(Console *c, uint16_t address, uint8_t value) {
    uint8_t *page = c->slot.ppu_write[address / PPU_PAGE];
    if (page) page[address % PPU_PAGE] = value;
}

/* A write to $2007, when nothing is being fetched. */
static inline void store_at_v(Console *c, uint8_t value) {
    Ppu *ppu = &c->ppu;
    if (is_palette(ppu->v)) {
        ppu->palette[palette_cell(ppu->v)] = value & PIXEL_INDEX;
    } else {
        vram_store(c, ppu->v & 0x3FFF, value);
    }
}

static inline uint16_t stepped_v(const Ppu *ppu) {
    return (ppu->v + (ppu->ctrl & CTRL_DOWN ? 32 : 1)) & 0x7FFF;
}

static inline void write_scroll(Ppu *ppu, uint8_t value) {
    if (ppu->second_write) {
        ppu->t = scroll_merge(ppu->t, value << 12 | (value & 0xF8) << 2, FINE_Y | COARSE_Y);
    } else {
        ppu->t = scroll_merge(ppu->t, value >> 3, COARSE_X);
        ppu->fine_x = value & 7;
    }
    ppu->second_write = !ppu->second_write;
}

/* Returns whether the address is complete. */
static inline bool write_address(Ppu *ppu, uint8_t value) {
    ppu->second_write = !ppu->second_write;
    if (ppu->second_write) {
        ppu->t = (value & 0x3F) << 8 | (ppu->t & 0xFF);
    } else {
        ppu->next_v = ppu->t = (ppu->t & 0xFF00) | value;
    }
    return !ppu->second_write;
}

/* Puts those bits of a value on the CPU's latch, and returns all that it then holds. */
static inline uint8_t drive_latch(Ppu *ppu, uint8_t value, uint8_t bits) {
    uint64_t driven = 0;
#pragma GCC unroll 8
    for (unsigned bit = 0; bit < 8; bit++) driven |= bits >> bit & 1 ? 0xFFULL << 8 * bit : 0;
    ppu->io_ages &= ~driven;
    return ppu->io = (ppu->io & ~bits) | (value & bits);
}
