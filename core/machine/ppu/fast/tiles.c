/* The background in part of a line: its fetches, its pixels and the sprite 0 hit.
 *
 * It starts from the real shifters and latches and leaves real ones, so it serves lines that the CPU has disturbed. The
 * PPU fetches a tile in each group of eight dots, and shows the two before it. So the tiles are listed, and the pixels
 * come from that list. If no one will look at them, only the last two are fetched.
 *
 * `plain` is a constant wherever it is passed: true if no board can tell one fetch from another.
 */
#include "core/machine/ppu/fast/painter.h"
#include "core/machine/ppu/fast/paths.h"
#include "core/machine/ppu/fast/swar.h"

/* Steps `from` to `to` of the group that begins at `time`. */
ALWAYS_INLINE void fetch_tile(Console *c, unsigned from, unsigned to, uint64_t time, bool plain) {
    Ppu *ppu = &c->ppu;
    uint16_t v = ppu->v;
    if (run_fetch(c, name_address(v), 0, from, to, time, plain)) ppu->tile = tile_address(ppu, ppu->data);
    if (run_fetch(c, attribute_address(v), 2, from, to, time, plain))
        ppu->tile_palette = attribute_palette(ppu->data, v);
    if (run_fetch(c, tile_row_address(ppu), 4, from, to, time, plain)) ppu->tile_low = ppu->data;
    if (!run_fetch(c, tile_row_address(ppu) + 8, 6, from, to, time, plain)) return;
    ppu->tile_high = ppu->data;
    ppu->v = scroll_right(v, 1);
}

/* By under eight dots, as shift_tiles does it. */
static inline uint64_t shifted(uint64_t shifters, unsigned dots) {
    uint64_t entered = (1U << dots) - 1;
    return (shifters << dots & ~(entered * 0x0001000100010001)) | ((shifters & 0x0001000100000000) | 0x10000) * entered;
}

static inline uint64_t tile_input(const uint8_t *row, unsigned palette) {
    static const uint64_t PALETTE_INPUTS[] = {0, 0xFFULL << 32, 0xFFULL << 48, 0xFF00FFULL << 32};
    return row[0] | (uint64_t)row[8] << 16 | PALETTE_INPUTS[palette];
}

static inline uint64_t peek_tile(const Console *c, uint16_t v) {
    const uint8_t *row = vram_at(c, tile_address(&c->ppu, vram_peek(c, name_address(v))) | v >> 12);
    return tile_input(row, attribute_palette(vram_peek(c, attribute_address(v)), v));
}

/* The two tiles in the shifters, and then those that are fetched. One that has gone through the latches need not be
 * any tile of CHR, so its row is kept in `latched`. */
enum { SHIFTED_TILES = 2 };
typedef struct {
    TileRow row;
    uint8_t *palettes; /* the row's, within `all_palettes` */
    unsigned fine_y;
    uint8_t all_palettes[SHIFTED_TILES + ROW_PALETTES], latched[FETCHED_TILES + 1][16];
} TileList;

static inline void list_latched(TileList *list, unsigned at, uint8_t low, uint8_t high, unsigned palette) {
    list->latched[at][list->fine_y] = low;
    list->latched[at][list->fine_y + 8] = high;
    list->row.planes[at] = list->latched[at];
    list->palettes[at] = palette * 4;
}

/* From the low byte of each shifter. It takes the palette of its last pixel. */
static inline void list_shifted(TileList *list, unsigned at, uint64_t bits) {
    list_latched(list, at, bits, bits >> 16, (bits >> 32 & 1) | (bits >> 47 & 2));
}

/* Passes over up to `count` whole groups from dot `x` + 1 on, if no board must see them, and returns how many. They are
 * listed from `at` on if `wanted`, and the last goes into the shifters. Only the first can give A12 a rise that counts.
 */
ALWAYS_INLINE unsigned skim_tiles(Console *c, unsigned x, unsigned count, uint64_t time, TileList *list, unsigned at,
                                  bool wanted, bool plain) {
    Ppu *ppu = &c->ppu;
    Watch watch = plain ? WATCH_NOTHING : c->slot.watch;
    if (watch == WATCH_TILES) count = tiles_unwatched(c, ppu->v, count);
    if (!count || (watch == WATCH_ALL && !board_skips_reads(c, x / 2, x / 2 + 4 * count, time))) return 0;
    if (!plain) {
        drive_address(c, name_address(ppu->v), time);
        drive_address(c, tile_address(ppu, 0), time + 4);
    }
    if (watch == WATCH_ALL) {
        unsigned column = x < PICTURE_WIDTH ? x / 8 + SHIFTED_TILES : (x + 1 - PREFETCH_DOT) / 8;
        unsigned unseen = wanted ? 0 : count - 1;
        tiles_from_board(c, scroll_right(ppu->v, unseen), column + unseen, count - unseen,
                         list->row.planes + at + unseen, list->palettes + at + unseen);
    } else if (wanted) {
        gather_some_tiles(c, list->row.planes + at, ppu->v, count);
    }
    unsigned last = at + count - 1;
    ppu->shifters = wanted || watch == WATCH_ALL
                        ? tile_input(list->row.planes[last] + list->fine_y, list->palettes[last] / 4)
                        : peek_tile(c, scroll_right(ppu->v, count - 1));
    ppu->v = scroll_right(ppu->v, count);
    return count;
}

/* Sprite 0's row: its left edge, and its opaque pixels from bit 7 down. */
typedef struct {
    unsigned x, bits;
} SpriteZero;

/* It has no bits unless it could hit between those pixels. */
static inline SpriteZero sprite_zero(const Console *c, unsigned from, unsigned to) {
    const Ppu *ppu = &c->ppu;
    const SpriteUnits *units = &ppu->units;
    SpriteZero zero = {0, 0};
    if (ppu->status & STATUS_HIT) return zero;
    if (!c->forecast.sprites_put_off) {
        if (units->has_zero) zero = (SpriteZero){from + unit_delay(units, 0), units->low[0] | units->high[0]};
    } else if (ppu->line > c->forecast.sprites_put_off && sprite_in_range(ppu, ppu->line - 1, ppu->oam[SPRITE_Y])) {
        zero = (SpriteZero){ppu->oam[SPRITE_X], sprite_zero_bits(c, ppu->line)};
    }
    return zero.x < to && zero.x + 8 > from ? zero : (SpriteZero){0, 0};
}

static void find_hit(Ppu *ppu, SpriteZero zero, unsigned from, unsigned to, const TileList *list) {
    unsigned end = earlier(earlier(to, zero.x + 8), PICTURE_WIDTH - 1);
    for (unsigned x = later(later(from, zero.x), first_hit_column(ppu->mask)); x < end; x++) {
        unsigned column = x + ppu->fine_x - (from & ~7U);
        const uint8_t *row = list->row.planes[column / 8] + list->fine_y;
        if (zero.bits << (x - zero.x) & (row[0] | row[8]) << column % 8 & 0x80) ppu->status |= STATUS_HIT;
    }
}

/* Whether one of the two tiles in the shifters changes palette on the way, as it may after rendering was switched. */
static inline bool has_mixed_tile(uint64_t shifters, unsigned phase) {
    uint64_t within = 0x7F7F << phase & 0x7FFF;
    return (shifters ^ shifters >> 1) >> 32 & within * 0x10001;
}

static void mend_mixed_tiles(const Ppu *ppu, uint64_t shifters, unsigned phase, uint8_t *pixels) {
    for (unsigned column = ppu->fine_x; column < 16 - phase; column++, pixels++)
        if (*pixels & PAINTED_OPAQUE) *pixels = ppu->palette[shifter_cell(shifters, column)] | PAINTED_OPAQUE;
}

/* It may spoil pixels after `to`, which are painted later. */
static inline void paint(Console *c, unsigned from, unsigned to, TileList *list, uint64_t shifters) {
    const Ppu *ppu = &c->ppu;
    unsigned start = from & ~7U, listed = SHIFTED_TILES + (to - start) / 8;
    uint8_t *pixels = c->picture.pixels[ppu->line];
    if (!(ppu->mask & MASK_TILES)) {
        fill_pixels(pixels + from, ppu->palette[0], to - from);
        return;
    }
    for (unsigned i = 0; i < PAINTER_SLACK / 8 - 1; i++) list->row.planes[listed + i] = list->latched[0];
    list->row.palettes = list->palettes;
    list->row.palette = ppu->palette;
    list->row.fine_x = ppu->fine_x;
    c->painter->line(&list->row, list->fine_y, from - start, to - start, pixels + start);
    if (has_mixed_tile(shifters, from % 8)) mend_mixed_tiles(ppu, shifters, from % 8, pixels + from);
    if (!start && !(ppu->mask & MASK_LEFT_TILES))
        store_bytes(pixels,
                    (load_bytes(pixels) & first_bytes(from)) | (ppu->palette[0] * EACH_BYTE & ~first_bytes(from)));
}

/* From step `from` to the end of the group, and into the shifters. */
ALWAYS_INLINE void finish_tile(Console *c, unsigned from, uint64_t time, TileList *list, unsigned at, bool plain) {
    Ppu *ppu = &c->ppu;
    fetch_tile(c, from, 8, time, plain);
    ppu->shifters = (ppu->shifters & SHIFTER_INPUTS) << 8 | shifter_load(ppu);
    list_latched(list, at, ppu->tile_low, ppu->tile_high, ppu->tile_palette);
}

ALWAYS_INLINE void run_groups(Console *c, unsigned to, bool plain) {
    Ppu *ppu = &c->ppu;
    unsigned from = ppu->dot - 1, end = to - 1, phase = from % 8, start = from - phase;
    unsigned groups = (end - start) / 8, rest = end % 8;
    uint64_t time = ppu->dots - phase, shifters = ppu->shifters;
    bool visible = from < PICTURE_WIDTH && ppu->line < VISIBLE_LINES, drawn = visible && c->drawing;
    SpriteZero zero = visible ? sprite_zero(c, from, end) : (SpriteZero){0, 0};
    bool wanted = (drawn && ppu->mask & MASK_TILES) || zero.bits;

    TileList list;
    list.fine_y = ppu->v >> 12;
    list.palettes = list.all_palettes + (ppu->v & COARSE_X);
    if (!groups) {
        fetch_tile(c, phase, rest, time, plain);
        ppu->shifters = shifted(shifters, rest - phase);
    } else {
        unsigned done = phase != 0;
        if (groups > done + 1 && (wanted || (!plain && c->slot.watch == WATCH_ALL)))
            gather_palettes(c, list.all_palettes + SHIFTED_TILES, ppu->v);
        ppu->shifters >>= phase;
        if (phase) finish_tile(c, phase, time, &list, SHIFTED_TILES, plain);
        /* The last whole group is fetched for real, to leave the latches and the bus as they should be. */
        for (; done < groups; done++) {
            done += skim_tiles(c, start + 8 * done, groups - 1 - done, time + 8 * done, &list, SHIFTED_TILES + done,
                               wanted, plain);
            finish_tile(c, 0, time + 8 * done, &list, SHIFTED_TILES + done, plain);
        }
        if (rest) {
            fetch_tile(c, 0, rest, time + 8 * groups, plain);
            ppu->shifters = shifted(ppu->shifters, rest);
        }
    }
    if (wanted) {
        list_shifted(&list, 0, shifters >> (phase + 8));
        list_shifted(&list, 1, shifters >> phase);
    }
    if (zero.bits) find_hit(ppu, zero, from, end, &list);
    if (drawn) paint(c, from, end, &list, shifters);
}

static __attribute__((noinline)) void run_watched_groups(Console *c, unsigned to) {
    if (c->slot.watch == WATCH_TILES && shares_pattern_table(&c->ppu)) ppu_finish_sprites(c);
    run_groups(c, to, false);
}

/* With one pattern table throughout, A12 is low for each group's first four dots. Only its first rise can count. */
static inline void drive_a12(Console *c, unsigned to) {
    Ppu *ppu = &c->ppu;
    unsigned phase = (ppu->dot - 1) % 8, steps = phase + to - ppu->dot;
    uint64_t time = ppu->dots - phase;
    if (phase < 4 || !(ppu->tile & PPU_A12)) drive_address(c, ppu->address & ~PPU_A12, ppu->dots);
    if (!(ppu->tile & PPU_A12) || steps <= 4) return;
    drive_address(c, ppu->address | PPU_A12, time + later(phase, 4));
    if (steps > 8) ppu->a12_fell = time + (steps - 1) / 8 * 8;
}

void run_tiles(Console *c, unsigned to) {
    Ppu *ppu = &c->ppu;
    if (c->slot.watch || (c->slot.board->a12_rise && (ppu->tile ^ tile_address(ppu, 0)) & PPU_A12)) {
        run_watched_groups(c, to);
        return;
    }
    if (c->slot.board->a12_rise) drive_a12(c, to);
    if (ppu->dot == PREFETCH_DOT && to == TAIL_DOT) {
        uint64_t first = peek_tile(c, ppu->v);
        ppu->v = scroll_right(ppu->v, 1);
        fetch_tile(c, 0, 8, 0, true);
        ppu->shifters = first << 8 | shifter_load(ppu);
    } else {
        run_groups(c, to, true);
    }
}
