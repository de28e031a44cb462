/* The PPU's fast paths. Each leaves exactly the state that ppu_step would, and tests/differential holds them to it.
 *
 * One that returns a bool runs at most `dots` dots, or declines and changes nothing. None is called while a
 * register's effect is pending.
 */
#pragma once

#include "core/machine/ppu/internal.h"

/* blank.c: dots on which nothing is fetched. */
bool ppu_skip_blank(Console *c, uint64_t dots);

/* span.c: whole groups of eight dots within one line, from any state. */
bool ppu_run_span(Console *c, uint64_t dots);
void span_evaluate(Ppu *ppu, unsigned from, unsigned to);

/* lines.c: whole regular lines. */
bool ppu_run_lines(Console *c, uint64_t dots);

/* A line is regular if all that was fetched for it, from the sprite fetch of the line before, could be fetched again
 * now with the same result. Its sprites must also come from a search that began at the start of OAM, which dot 320 of
 * the line before that saw to. `start` is the time of its dot 0. */
enum { FETCH_LEAD = 86, EVALUATION_LEAD = DOTS_PER_LINE + 23 };

static inline bool sprites_are_regular(const Console *c, uint64_t start) {
    return c->forecast.oam_calm_from + EVALUATION_LEAD <= start;
}

static inline bool line_is_regular(const Console *c, uint64_t start) {
    return c->forecast.calm_from + FETCH_LEAD <= start && sprites_are_regular(c, start);
}

/* watch.c: how many of `count` regular lines from dot 0 here may run without the board's ppu_read. */
unsigned lines_unwatched(const Console *c, unsigned count, uint16_t v);

/* How many of `count` tiles from `v` on come before one that ppu_read must see. */
unsigned tiles_unwatched(const Console *c, uint16_t v, unsigned count);

/* Those tiles, from a board with `lines`. `palettes` go in as they are mapped. */
void tiles_from_board(const Console *c, uint16_t v, unsigned count, const uint8_t **planes, uint8_t *palettes);

/* A sprite's row of the low plane, on a regular line. */
static inline const uint8_t *sprite_planes(const Console *c, uint16_t address) {
    const BoardLines *lines = c->slot.board->lines;
    return __builtin_expect(!lines, 1) ? vram_at(c, address) : lines->sprite(c, address & ~15) + address % 16;
}

/* draw.c: regular lines' pixels. `v` addresses the first one's first tile. */
void draw_lines(Console *c, unsigned first, unsigned end, uint16_t v);

/* sprite_index.c */
const SpriteIndex *sprite_index(Console *c);

/* The dot on which a regular evaluation of that line sets the overflow flag, or 0. */
unsigned sprite_overflow_dot(Console *c, unsigned line);

/* The dot on which sprite 0 hits on a regular line, or 0. `v` addresses the line's first tile. */
unsigned sprite_hit_dot(const Console *c, unsigned line, uint16_t v);

/* When A12 rises, as the filter counts, on a line with a regular evaluation: bit n stands for dot 261 + 8n. */
enum { FIRST_RISE_DOT = 261, EARLY_RISE_DOT = 5 };
unsigned a12_rises_on(Console *c, unsigned line);
bool a12_lines_are_alike(Console *c);

/* predict.c: works out until when reads of $2002 need not bring the PPU up to date. A read that looks `lead` cycles
 * ahead sees a change that much sooner. */
void ppu_forecast_status(Console *c, unsigned lead);

static inline bool ppu_status_is_steady(const Console *c) {
    return c->cpu.cycle < c->forecast.steady_until;
}

static inline void advance_dots(Ppu *ppu, unsigned dots) {
    ppu->dots += dots;
    ppu->dot += dots;
}

/* What `dots` pixels do to the sprite units. */
static inline void advance_units(Ppu *ppu, unsigned dots) {
    SpriteUnits *units = &ppu->units;
    for (unsigned i = 0; i < SPRITE_UNITS; i++) {
        unsigned wait = units->counting >> i & 1 ? earlier(units->x[i], dots) : 0, shift = earlier(dots - wait, 8);
        units->x[i] -= wait;
        if (shift) units->counting &= ~(1 << i);
        if (!ppu->rendering) continue;
        units->low[i] <<= shift;
        units->high[i] <<= shift;
    }
}
