/* The background in part of a line: its fetches, its pixels and the sprite 0 hit.
 *
 * It starts from the real shifters and latches and leaves real ones, so it serves lines that the CPU has disturbed. The
 * PPU fetches a tile in each group of eight dots, and shows the two before it. So the tiles are listed, each as what it
 * puts into the shifters, and the pixels come from that list. If no one will look at them, only the last two are
 * fetched.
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

static const uint64_t PALETTE_INPUTS[] = {0, 0xFFULL << 32, 0xFFULL << 48, 0xFF00FFULL << 32};

static inline uint64_t tile_input(const uint8_t *row, unsigned palette) {
    return row[0] | (uint64_t)row[8] << 16 | PALETTE_INPUTS[palette];
}

static inline uint64_t peek_tile(const Console *c, uint16_t v) {
    const uint8_t *row = vram_at(c, tile_address(&c->ppu, vram_peek(c, name_address(v))) | v >> 12);
    return tile_input(row, attribute_palette(vram_peek(c, attribute_address(v)), v));
}

/* In the fours that share an attribute byte, so it may list three more than `count`. */
static void peek_tiles(const Console *c, uint16_t v, unsigned count, uint64_t *tiles) {
    const uint64_t *end = tiles + count;
    for (; v % 4 && tiles < end; v = scroll_right(v, 1)) *tiles++ = peek_tile(c, v);
    const uint8_t *const *pages = &c->slot.ppu_read[tile_address(&c->ppu, 0) / PPU_PAGE];
    uintptr_t origins[4]; /* where tile 0's row would be, by each page's */
    for (size_t i = 0; i < COUNT_OF(origins); i++) origins[i] = (uintptr_t)pages[i] + (v >> 12) - i * PPU_PAGE;
    for (unsigned half = v >> 4 & 4; tiles < end; v = (v & ~COARSE_X) ^ TABLE_X) {
        const uint8_t *names = vram_at(c, name_address(v)), *attribute = vram_at(c, attribute_address(v));
        const uint64_t *stop = tiles + earlier(end - tiles, COARSE_X + 1 - (v & COARSE_X));
        for (; tiles < stop; tiles += 4, names += 4) {
            unsigned palettes = *attribute++ >> half;
#pragma GCC unroll 4
            for (unsigned i = 0; i < 4; i++) {
                size_t name = names[i];
                // NOLINTNEXTLINE(performance-no-int-to-ptr): an origin lies outside its page
                const uint8_t *row = (const uint8_t *)(origins[name / PAGE_TILES] + name * 16);
                tiles[i] = tile_input(row, palettes >> (i & 2) & 3);
            }
        }
    }
}

static void peek_board_tiles(const Console *c, uint16_t v, unsigned column, unsigned count, uint64_t *tiles) {
    const uint8_t *planes[ROW_TILES];
    uint8_t palettes[ROW_PALETTES], *own = palettes + (v & COARSE_X);
    gather_palettes(c, palettes, v);
    tiles_from_board(c, v, column, count, planes, own);
    for (unsigned i = 0; i < count; i++) tiles[i] = tile_input(planes[i] + (v >> 12), own[i] / 4);
}

/* Lists up to `count` whole groups' tiles from dot `x` + 1 on, if no board must see them, and returns how many. Of
 * these only the first can give A12 a rise that counts. */
ALWAYS_INLINE unsigned skim_tiles(Console *c, unsigned x, unsigned count, bool wanted, uint64_t time, uint64_t *tiles,
                                  bool plain) {
    Ppu *ppu = &c->ppu;
    Watch watch = plain ? WATCH_NOTHING : c->slot.watch;
    if (watch == WATCH_TILES) count = tiles_unwatched(c, ppu->v, count);
    if (!count || (watch == WATCH_ALL && !board_skips_reads(c, x / 2, x / 2 + 4 * count, time))) return 0;
    if (!plain) {
        drive_address(c, name_address(ppu->v), time);
        drive_address(c, tile_address(ppu, 0), time + 4);
    }
    unsigned unseen = wanted ? 0 : count - 1;
    uint16_t v = scroll_right(ppu->v, unseen);
    if (watch == WATCH_ALL) {
        unsigned column = x < PICTURE_WIDTH ? x / 8 + 2 : (x + 1 - PREFETCH_DOT) / 8;
        peek_board_tiles(c, v, column + unseen, count - unseen, tiles + unseen);
    } else if (count - unseen == 1) {
        tiles[unseen] = peek_tile(c, v);
    } else {
        peek_tiles(c, v, count, tiles);
    }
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

static void find_hit(Ppu *ppu, SpriteZero zero, unsigned from, unsigned to, const uint64_t *tiles) {
    unsigned end = earlier(earlier(to, zero.x + 8), PICTURE_WIDTH - 1);
    for (unsigned x = later(later(from, zero.x), first_hit_column(ppu->mask)); x < end; x++) {
        unsigned column = x + ppu->fine_x - (from & ~7U);
        if (zero.bits << (x - zero.x) & 0x80 && tiles[column / 8] << column % 8 & 0x800080) ppu->status |= STATUS_HIT;
    }
}

/* It may spoil pixels after `to`, which are painted later. */
static inline void paint(Console *c, unsigned from, unsigned to, const uint64_t *tiles) {
    const Ppu *ppu = &c->ppu;
    unsigned start = from & ~7U;
    uint8_t *pixels = &c->picture.pixels[ppu->line][start];
    if (!(ppu->mask & MASK_TILES)) {
        fill_pixels(pixels + from % 8, ppu->palette[0], to - from);
        return;
    }
    uint64_t before = load_bytes(pixels), kept = first_bytes(from % 8);
    c->painter->shifters(tiles, to - start, ppu->fine_x, ppu->palette, pixels);
    uint64_t first = start || ppu->mask & MASK_LEFT_TILES ? load_bytes(pixels) : ppu->palette[0] * EACH_BYTE;
    store_bytes(pixels, (before & kept) | (first & ~kept));
}

ALWAYS_INLINE void run_groups(Console *c, unsigned to, bool plain) {
    Ppu *ppu = &c->ppu;
    unsigned from = ppu->dot - 1, end = to - 1, phase = from % 8, start = from - phase;
    unsigned groups = (end - start) / 8, rest = end % 8, done = 0;
    uint64_t time = ppu->dots - phase;
    bool visible = from < PICTURE_WIDTH && ppu->line < VISIBLE_LINES, drawn = visible && c->drawing;
    SpriteZero zero = visible ? sprite_zero(c, from, end) : (SpriteZero){0, 0};

    /* The list starts with the two in the shifters, wound back to where this group began. */
    uint64_t tiles[FETCHED_TILES + PAINTER_SLACK / 8], *fetched = tiles + 2;
    tiles[0] = ppu->shifters >> (phase + 8) & SHIFTER_INPUTS;
    tiles[1] = ppu->shifters >> phase & SHIFTER_INPUTS;
    if (!groups) {
        fetch_tile(c, phase, rest, time, plain);
        ppu->shifters = shifted(ppu->shifters, rest - phase);
    } else {
        if (phase) {
            fetch_tile(c, phase, 8, time, plain);
            fetched[done++] = shifter_load(ppu);
        }
        /* The last whole group is fetched for real, to leave the latches and the bus as they should be. */
        while (done < groups) {
            done += skim_tiles(c, start + 8 * done, groups - 1 - done, drawn || zero.bits, time + 8 * done,
                               fetched + done, plain);
            fetch_tile(c, 0, 8, time + 8 * done, plain);
            fetched[done++] = shifter_load(ppu);
        }
        ppu->shifters = tiles[groups] << 8 | tiles[groups + 1];
        if (rest) {
            fetch_tile(c, 0, rest, time + 8 * groups, plain);
            ppu->shifters = shifted(ppu->shifters, rest);
        }
    }
    if (zero.bits) find_hit(ppu, zero, from, end, tiles);
    if (drawn) paint(c, from, end, tiles);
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
