/* The sprites in part of a line: the search of OAM, and the eight output units with their pixels.
 *
 * Most writes change nothing about them, so they are put off. From the end of one line's sprite fetch, all that follows
 * depends only on OAM, the patterns and a few register bits. When one of those is about to change, or the picture ends,
 * the lines in between are drawn a sprite at a time, and only the last one is really searched and fetched.
 */
#include "core/machine/ppu/fast/painter.h"
#include "core/machine/ppu/fast/paths.h"
#include "core/machine/ppu/fast/swar.h"

/* From an odd dot, with a sprite's Y to be read next: passes over sprites out of range, or copies one that is in range.
 * Returns how many dots that took, of at most `dots`. No more than `in_range` sprites are left to find. */
static inline unsigned search(Ppu *ppu, unsigned dots, unsigned in_range) {
    Evaluation *e = &ppu->evaluation;
    unsigned start = ppu->oam_address, at = start, line = ppu->line, height = sprite_height(ppu);
    unsigned end = earlier(sizeof ppu->oam, start + dots / 2 * 4);
    if (!in_range) at = end;
    while (at < end && line - ppu->oam[at] >= height) at += 4;
    if (at > start) {
        dots = (at - start) / 2;
        e->buffer = e->secondary[e->address] = ppu->oam[at - 4];
    } else if (dots >= 8) {
        dots = 8;
        memcpy(e->secondary + e->address, ppu->oam + at, 4);
        e->buffer = ppu->oam[at + SPRITE_X];
        e->address = (e->address + 4) % sizeof e->secondary;
        e->full = !e->address;
        at += 4;
    } else {
        return 0;
    }
    e->done = at == sizeof ppu->oam;
    ppu->oam_address = at;
    return dots;
}

static void evaluate(Console *c, unsigned dot, unsigned to) {
    Ppu *ppu = &c->ppu;
    Evaluation *e = &ppu->evaluation;
    bool visible = ppu->line < VISIBLE_LINES;
    if (dot < EVALUATION_DOT) {
        unsigned first = (dot - 1) / 2;
        dot = earlier(to, EVALUATION_DOT);
        e->address = (dot - 1) / 2 % sizeof e->secondary;
        if (!visible) return;
        e->buffer = 0xFF;
        if (dot / 2 - first == sizeof e->secondary) {
            memset(e->secondary, 0xFF, sizeof e->secondary);
        } else {
            memset(e->secondary + first, 0xFF, dot / 2 - first);
        }
    }
    if (!visible) return;
    if (dot == EVALUATION_DOT && to > dot) {
        e->address = e->copying = e->full = e->done = 0;
        if (to > dot + 1) e->found_zero = sprite_in_range(ppu, ppu->line, ppu->oam[ppu->oam_address]);
    }
    /* Secondary OAM's address counts the sprites found, if the search began within this call. */
    const SpriteIndex *index = &c->forecast.sprites;
    unsigned on_line = index->valid ? index->count[ppu->line] : SPRITES;
    bool counts = dot == EVALUATION_DOT && ppu->oam_address % 4 == 0;
    while (dot < to) {
        unsigned dots = dot % 2 ? (to - dot) & ~1U : 0;
        if (dots && e->done) {
            ppu->oam_address = (ppu->oam_address & ~3U) + dots * 2;
            e->buffer = e->secondary[e->address];
        } else if (dots) {
            dots = e->copying || e->full || (ppu->oam_address | e->address) % 4
                       ? 0
                       : search(ppu, dots, on_line - (counts ? e->address / 4 : 0));
        }
        if (!dots) sprites_evaluate(ppu, dot++);
        dot += dots;
    }
}

/* A bit in the byte of each unit that has pixels left. */
static inline uint64_t loaded_units(const SpriteUnits *units) {
    return nonzero_bytes(load_bytes(units->low) | load_bytes(units->high));
}

/* Over the background's pixels from `from` to `to`. */
static void paint_units(Console *c, unsigned from, unsigned to) {
    const Ppu *ppu = &c->ppu;
    const SpriteUnits *units = &ppu->units;
    unsigned first = first_column(ppu->mask, MASK_SPRITES, MASK_LEFT_SPRITES);
    for (uint64_t left = loaded_units(units); left; left &= left - 1) {
        unsigned unit = __builtin_ctzll(left) / 8, x = from + unit_delay(units, unit),
                 attributes = units->attributes[unit];
        if (x >= to) continue;
        uint8_t *pixels = &c->picture.pixels[ppu->line][x];
        const uint8_t *colours = ppu->palette + 16 + 4 * (attributes & SPRITE_PALETTE);
        uint64_t low = spread_bits(units->low[unit]), high = spread_bits(units->high[unit]), under = load_bytes(pixels);
        uint64_t present = (low | high) & first_bytes(to - x) & ~first_bytes(first > x ? first - x : 0);
        uint64_t blocked = under / PAINTED_SPRITE | (attributes & SPRITE_BEHIND ? under / PAINTED_OPAQUE : 0);
        uint64_t own = (low & ~high) * colours[1] | (high & ~low) * colours[2] | (low & high) * colours[3];
        uint64_t shown = (present & ~blocked) * 0xFF;
        store_bytes(pixels, (under & ~shown) | (own & shown) | present * PAINTED_SPRITE);
    }
}

void count_units(SpriteUnits *units, unsigned dots) {
    typedef uint8_t Bytes8 __attribute__((vector_size(SPRITE_UNITS)));
    const Bytes8 bits = {1, 2, 4, 8, 16, 32, 64, 128};
    Bytes8 x, counting = (Bytes8)((bits & units->counting) != 0), still = {0};
    memcpy(&x, units->x, sizeof x);
    if (dots <= UINT8_MAX) still = counting & (Bytes8)(x >= (uint8_t)dots);
    x = (x & ~counting) | ((x - (uint8_t)dots) & still);
    memcpy(units->x, &x, sizeof x);
    units->counting = (uint64_t)(still & bits) * EACH_BYTE >> 56;
}

static void shift_units(SpriteUnits *units, unsigned dots) {
    for (uint64_t left = loaded_units(units); left; left &= left - 1) {
        unsigned unit = __builtin_ctzll(left) / 8, shift = earlier(dots - earlier(unit_delay(units, unit), dots), 8);
        units->low[unit] <<= shift;
        units->high[unit] <<= shift;
    }
}

void run_sprites(Console *c, unsigned from, unsigned to) {
    SpriteUnits *units = &c->ppu.units;
    if (c->ppu.line < VISIBLE_LINES) {
        if (loaded_units(units)) {
            if (c->drawing) paint_units(c, from - 1, to - 1);
            shift_units(units, to - from);
        }
        if (units->counting) count_units(units, to - from);
    }
    evaluate(c, from, to);
}

bool put_off_sprites(Console *c) {
    const Ppu *ppu = &c->ppu;
    if (c->forecast.sprites_put_off) return true;
    bool may_hit = ppu->units.has_zero && !(ppu->status & STATUS_HIT);
    if (ppu->line >= VISIBLE_LINES - 1 || may_hit || ppu->oam_address ||
        (c->slot.watch == WATCH_ALL && !c->slot.board->lines))
        return false;
    c->forecast.sprites_put_off = ppu->line + 1;
    return true;
}

/* The lines from `first` to `last`, up to the end of the last one's sprite fetch. */
static void run_whole_lines(Console *c, unsigned first, unsigned last) {
    Ppu *ppu = &c->ppu;
    unsigned line = ppu->line;
    if (c->drawing && ppu->mask & MASK_SPRITES) {
        ppu->line = first;
        paint_units(c, 0, PICTURE_WIDTH);
        if (last > first) draw_sprites(c, first + 1, last + 1);
    }
    ppu->line = last;
    evaluate(c, 1, SPRITE_FETCH_DOT);
    load_slots(c, PREFETCH_DOT - SPRITE_FETCH_DOT);
    ppu->units.counting = 0;
    ppu->line = line;
}

void ppu_run_put_off_sprites(Console *c) {
    Ppu *ppu = &c->ppu;
    unsigned first = c->forecast.sprites_put_off, dot = ppu->dot;
    c->forecast.sprites_put_off = 0;
    if (ppu->line >= first) {
        end_sprite_line(ppu, PREFETCH_DOT, DOTS_PER_LINE);
        if (dot >= PREFETCH_DOT) {
            run_whole_lines(c, first, ppu->line);
        } else {
            if (ppu->line > first) {
                run_whole_lines(c, first, ppu->line - 1);
                end_sprite_line(ppu, PREFETCH_DOT, DOTS_PER_LINE);
            }
            if (dot > 1) run_sprites(c, 1, earlier(dot, SPRITE_FETCH_DOT));
            if (dot > SPRITE_FETCH_DOT) load_slots(c, dot - SPRITE_FETCH_DOT);
        }
        if (dot > SPRITE_FETCH_DOT && dot <= PREFETCH_DOT + 1) show_slot_on_bus(c, dot - SPRITE_FETCH_DOT);
    }
    if (dot > PREFETCH_DOT) end_sprite_line(ppu, PREFETCH_DOT, dot);
}
