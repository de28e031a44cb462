/* The background in part of a line: its fetches, its pixels and the sprite 0 hit.
 *
 * It starts from the real shifters and latches and leaves real ones, so it serves lines that the CPU has disturbed. The
 * PPU fetches a tile in each group of eight dots, and the shifters with which a group begins hold all of its pixels.
 * Whole groups are fetched in bulk, and only the last two of them if no one will look at the pixels.
 */
#include "core/machine/ppu/fast/painter.h"
#include "core/machine/ppu/fast/paths.h"
#include "core/machine/ppu/fast/swar.h"

/* Steps `from` to `to` of the group that begins at `time`. */
static inline __attribute__((always_inline)) void fetch_tile(Console *c, unsigned from, unsigned to, uint64_t time) {
    Ppu *ppu = &c->ppu;
    uint16_t v = ppu->v;
    if (run_fetch(c, name_address(v), 0, from, to, time)) ppu->tile = tile_address(ppu, ppu->data);
    if (run_fetch(c, attribute_address(v), 2, from, to, time)) ppu->tile_palette = attribute_palette(ppu->data, v);
    if (run_fetch(c, tile_row_address(ppu), 4, from, to, time)) ppu->tile_low = ppu->data;
    if (!run_fetch(c, tile_row_address(ppu) + 8, 6, from, to, time)) return;
    ppu->tile_high = ppu->data;
    ppu->v = scroll_right(v, 1);
}

static inline uint64_t reloaded(uint64_t shifters, uint64_t input) {
    return (shifters << 8 & ~SHIFTER_INPUTS) | input;
}

/* By under eight dots, as shift_tiles does it. */
static inline uint64_t shifted(uint64_t shifters, unsigned dots) {
    uint64_t entered = (1U << dots) - 1;
    return (shifters << dots & ~(entered * 0x0001000100010001)) | ((shifters & 0x0001000100000000) | 0x10000) * entered;
}

static void peek_tiles(const Console *c, uint16_t v, unsigned count, uint64_t *history) {
    static const uint64_t PALETTES[] = {0, 0xFFULL << 32, 0xFFULL << 48, 0xFF00FFULL << 32};
    const uint8_t *const *pages = &c->slot.ppu_read[tile_address(&c->ppu, 0) / PPU_PAGE];
    size_t fine_y = v >> 12;
    uint64_t shifters = *history;
    for (size_t x = v & COARSE_X, end; count; v ^= TABLE_X, x = 0) {
        const uint8_t *names = vram_at(c, name_address(v & ~COARSE_X));
        uint64_t attributes = load_bytes(vram_at(c, attribute_address(v & ~COARSE_X))) >> (v >> 4 & 4);
        end = earlier(x + count, COARSE_X + 1);
        count -= end - x;
        for (; x < end; x++) {
            static const uint8_t PLACES[] = {0,  0,  2,  2,  8,  8,  10, 10, 16, 16, 18, 18, 24, 24, 26, 26,
                                             32, 32, 34, 34, 40, 40, 42, 42, 48, 48, 50, 50, 56, 56, 58, 58};
            const uint8_t *planes = pages[names[x] / PAGE_TILES] + (size_t)names[x] % PAGE_TILES * 16 + fine_y;
            shifters =
                reloaded(shifters, planes[0] | (uint64_t)planes[8] << 16 | PALETTES[attributes >> PLACES[x] & 3]);
            *++history = shifters;
        }
    }
}

static void peek_board_tiles(const Console *c, uint16_t v, unsigned column, unsigned count, uint64_t *history) {
    const uint8_t *planes[ROW_TILES];
    uint8_t palettes[ROW_PALETTES], *own = palettes + (v & COARSE_X);
    gather_palettes(c, palettes, v);
    tiles_from_board(c, v, column, count, planes, own);
    for (unsigned i = 0, y = v >> 12; i < count; i++)
        history[i + 1] = reloaded(history[i], shifter_input(planes[i][y], planes[i][y + 8], own[i] / 4));
}

/* Fetches up to `count` whole groups from dot `x` + 1 on, if no board must see them, and returns how many. Of these
 * only the first can give A12 a rise that counts. */
static inline unsigned skim_tiles(Console *c, unsigned x, unsigned count, bool wanted, uint64_t time,
                                  uint64_t *history) {
    Ppu *ppu = &c->ppu;
    if (c->slot.watch == WATCH_TILES) count = tiles_unwatched(c, ppu->v, count);
    if (!count || (c->slot.watch == WATCH_ALL && !board_skips_reads(c, x / 2, x / 2 + 4 * count, time))) return 0;
    drive_address(c, name_address(ppu->v), time);
    drive_address(c, tile_address(ppu, 0), time + 4);
    unsigned unseen = wanted ? 0 : count - 1;
    uint16_t v = scroll_right(ppu->v, unseen);
    history[unseen] = history[0];
    if (c->slot.watch == WATCH_ALL) {
        unsigned column = x < PICTURE_WIDTH ? x / 8 + 2 : (x + 1 - PREFETCH_DOT) / 8;
        peek_board_tiles(c, v, column + unseen, count - unseen, history + unseen);
    } else {
        peek_tiles(c, v, count - unseen, history + unseen);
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

static void find_hit(Ppu *ppu, SpriteZero zero, unsigned from, unsigned to, const uint64_t *history) {
    unsigned end = earlier(earlier(to, zero.x + 8), PICTURE_WIDTH - 1);
    for (unsigned x = later(later(from, zero.x), first_hit_column(ppu->mask)); x < end; x++)
        if (zero.bits << (x - zero.x) & 0x80 && history[x / 8 - from / 8] >> (15 - ppu->fine_x - x % 8) & 0x10001)
            ppu->status |= STATUS_HIT;
}

/* It may spoil pixels after `to`, which are painted later. */
static inline void paint(Console *c, unsigned from, unsigned to, const uint64_t *history) {
    const Ppu *ppu = &c->ppu;
    unsigned start = from & ~7U;
    uint8_t *pixels = &c->picture.pixels[ppu->line][start];
    if (!(ppu->mask & MASK_TILES)) {
        fill_pixels(pixels + from % 8, ppu->palette[0], to - from);
        return;
    }
    uint64_t before = load_bytes(pixels), kept = first_bytes(from % 8);
    c->painter->shifters(history, to - start, ppu->fine_x, ppu->palette, pixels);
    uint64_t first = start || ppu->mask & MASK_LEFT_TILES ? load_bytes(pixels) : ppu->palette[0] * EACH_BYTE;
    store_bytes(pixels, (before & kept) | (first & ~kept));
}

void run_tiles(Console *c, unsigned to) {
    Ppu *ppu = &c->ppu;
    if (c->slot.watch == WATCH_TILES && shares_pattern_table(ppu)) ppu_finish_sprites(c);
    unsigned from = ppu->dot - 1, end = to - 1, phase = from % 8, start = from - phase;
    unsigned groups = (end - start) / 8, rest = end % 8, done = 0;
    uint64_t time = ppu->dots - phase;
    bool visible = from < PICTURE_WIDTH && ppu->line < VISIBLE_LINES, drawn = visible && c->drawing;
    SpriteZero zero = visible ? sprite_zero(c, from, end) : (SpriteZero){0, 0};

    /* The shifters as each group begins. Those of a group that has begun already are wound back. */
    uint64_t history[ROW_TILES + PAINTER_SLACK / 8];
    history[0] = ppu->shifters >> phase;
    if (!groups) {
        fetch_tile(c, phase, rest, time);
        ppu->shifters = shifted(ppu->shifters, rest - phase);
    } else {
        if (phase) {
            fetch_tile(c, phase, 8, time);
            history[++done] = reloaded(history[0], shifter_load(ppu));
        }
        /* The last whole group is fetched for real, to leave the latches and the bus as they should be. */
        for (; done < groups; done++) {
            if (done + 1 < groups)
                done += skim_tiles(c, start + 8 * done, groups - 1 - done, drawn || zero.bits, time + 8 * done,
                                   history + done);
            fetch_tile(c, 0, 8, time + 8 * done);
            history[done + 1] = reloaded(history[done], shifter_load(ppu));
        }
        ppu->shifters = history[groups];
        if (rest) {
            fetch_tile(c, 0, rest, time + 8 * groups);
            ppu->shifters = shifted(ppu->shifters, rest);
        }
    }
    if (zero.bits) find_hit(ppu, zero, from, end, history);
    if (drawn) paint(c, from, end, history);
}
