/* The PPU's fast paths. Each leaves exactly the state that ppu_step would, and tests/differential holds them to it.
 *
 * run.c chooses among them. The others run from the PPU's present dot, with no register's effect pending. One that
 * returns a bool may decline, and then changes nothing.
 */
#pragma once

#include "core/machine/ppu/fast/painter.h"
#include "core/machine/ppu/internal.h"

/* run.c */
void ppu_run_fast(Console *c, uint64_t until);

/* A register's delayed effect comes after all else on its dot, so that dot can be run as any other, and then this. */
static inline void take_effects_of_last_dot(Console *c) {
    c->ppu.dots--;
    c->ppu.dot--;
    ppu_take_effects(c);
    c->ppu.dots++;
    c->ppu.dot++;
}

/* lines.c: whole lines in at most that many dots, from dot 321. */
bool ppu_run_lines(Console *c, uint64_t dots);

/* How many lines that can be. The next line's first two tiles must fit too. */
enum { PREFETCH_LEAD = DOTS_PER_LINE - PREFETCH_DOT };
static inline unsigned lines_that_fit(const Ppu *ppu, uint64_t dots) {
    return earlier((dots - (TAIL_DOT - PREFETCH_DOT)) / DOTS_PER_LINE, VISIBLE_LINES - 1 - ppu->line);
}

/* All that so many lines do, but for their pixels. */
void end_lines(Console *c, unsigned count);

/* The first line from `first` on that sprite 0 could hit, and the line after the last. */
typedef struct {
    unsigned top, bottom;
} HitLines;

HitLines hit_lines(const Console *c, unsigned first, unsigned end);

/* scroll_log.c: runs past the last write in the log, and no further than `until`. */
void ppu_replay_scrolls(Console *c, uint64_t until);

/* tiles.c: the background up to a dot of the picture or of the next line's first two tiles. It leaves the position. */
void run_tiles(Console *c, unsigned to);

/* sprite_fetch.c: the sprite fetch, as far as it lies before that dot. It leaves the position. */
bool run_sprite_fetch(Console *c, unsigned to);

/* What the first `steps` dots of that fetch put into the units, and what they leave on the bus. */
void load_slots(Console *c, unsigned steps);
void show_slot_on_bus(Console *c, unsigned steps);

/* sprite_units.c: the search and the output units between two dots of the picture, after run_tiles. */
void run_sprites(Console *c, unsigned from, unsigned to);

/* What `dots` pixels do to the units' counters. */
void count_units(SpriteUnits *units, unsigned dots);

/* At dot 321: puts the sprites off if it can, until ppu_finish_sprites. Returns whether they are put off. */
bool put_off_sprites(Console *c);

/* Pixels from here to the unit's first. */
static inline unsigned unit_delay(const SpriteUnits *units, unsigned unit) {
    return units->counting >> unit & 1 ? units->x[unit] : 0;
}

/* What the dots after the sprite fetch do to the sprites. */
static inline void end_sprite_line(Ppu *ppu, unsigned from, unsigned to) {
    ppu->evaluation.buffer = ppu->evaluation.secondary[0];
    if (from <= COUNTING_DOT && to > COUNTING_DOT) ppu->units.counting = 0xFF;
}

/* The fetch that takes steps `step` and `step` + 1 of the group of dots that begins at `time`, as far as they lie
 * between steps `from` and `to`. Returns whether it has read its byte, into `data`. A `plain` one tells no board. */
ALWAYS_INLINE bool run_fetch(Console *c, uint16_t address, unsigned step, unsigned from, unsigned to, uint64_t time,
                             bool plain) {
    if (to <= step || from > step + 1) return false;
    if (from > step) address = scroll_merge(address, c->ppu.address, 0xFF); /* which was latched already */
    if (!plain) drive_address(c, address, time + later(step, from));
    c->ppu.address = address;
    if (to == step + 1) return false;
    c->ppu.data = plain ? vram_peek(c, address) : vram_fetch(c, address, time + step + 1);
    return true;
}

static inline unsigned first_hit_column(uint8_t mask) {
    return later(first_column(mask, MASK_TILES, MASK_LEFT_TILES), first_column(mask, MASK_SPRITES, MASK_LEFT_SPRITES));
}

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

/* watch.c, for a board that watches two tiles: how many of `count` lines from `v` down fetch neither as background. */
unsigned lines_unwatched(const Console *c, unsigned count, uint16_t v);

/* The first line from this one on that fetches one for a sprite, or a line past the picture. */
unsigned next_watched_sprite(Console *c, unsigned line);

/* Fetches one line's tiles, with the board watching. Returns whether the row's other lines will find the same. */
enum { FETCHED_TILES = 34, PAGE_TILES = PPU_PAGE / 16 };
bool fetch_watched_row(Console *c, uint16_t v, const uint8_t *planes[FETCHED_TILES]);

/* Whether a bank that a background tile switches may hold sprites too. */
static inline bool shares_pattern_table(const Ppu *ppu) {
    return ppu->ctrl & CTRL_TALL || !(ppu->ctrl & CTRL_TILE_TABLE) == !(ppu->ctrl & CTRL_SPRITE_TABLE);
}

/* How many of `count` tiles from `v` on come before one that ppu_read must see. */
unsigned tiles_unwatched(const Console *c, uint16_t v, unsigned count);

/* For a board that watches every read: tells it at once of a line's reads from number `from` up to `to`, if it allows
 * that. The first one's group of dots begins at `time`. */
bool board_skips_reads(Console *c, unsigned from, unsigned to, uint64_t time);

/* Tiles from a board with `lines`, from that column of the line on. `palettes` go in as they are mapped. */
void tiles_from_board(const Console *c, uint16_t v, unsigned column, unsigned count, const uint8_t **planes,
                      uint8_t *palettes);

/* A sprite's row of the low plane, on a regular line. */
static inline const uint8_t *sprite_planes(const Console *c, uint16_t address) {
    const BoardLines *lines = c->slot.board->lines;
    return __builtin_expect(!lines, 1) ? vram_at(c, address) : lines->sprite(c, address & ~15) + address % 16;
}

/* draw.c: whole lines' pixels. `v` addresses the first one's first tile. `planes` are those of one row of tiles, or
 * NULL. */
void draw_tiles(Console *c, unsigned first, unsigned end, uint16_t v, const uint8_t *const *planes);
void draw_sprites(Console *c, unsigned first, unsigned end);

/* The planes of fewer than ROW_TILES tiles, from `v` on. */
void gather_some_tiles(const Console *c, const uint8_t **planes, uint16_t v, unsigned count);

/* Each tile's palette times four, across both nametables, with room for a painter to read on. */
enum { ROW_PALETTES = 64 + 16 };
void gather_palettes(const Console *c, uint8_t palettes[ROW_PALETTES], uint16_t v);

/* One line whose fine scroll may change on the way. Start it with `row` as UINT16_MAX, and keep it for the next line.
 */
typedef struct {
    TileRow tiles;
    uint16_t v, row;
    uint8_t palettes[ROW_PALETTES];
} BentLine;
void gather_bent_line(const Console *c, BentLine *bent, uint16_t v);

/* sprite_index.c */
void sprite_index_build(Console *c);

static inline const SpriteIndex *sprite_index(Console *c) {
    if (!c->forecast.sprites.valid) sprite_index_build(c);
    return &c->forecast.sprites;
}

/* The first line from this one on that has eight sprites or more, or VISIBLE_LINES. */
unsigned next_crowded_line(Console *c, unsigned line);

/* Sprite 0's opaque pixels on a line that it is on, from bit 7 down. */
unsigned sprite_zero_bits(const Console *c, unsigned line);

/* A bit for each slot that a regular evaluation of that line fills from the high pattern table. */
unsigned regular_high_slots(Console *c, unsigned line);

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
