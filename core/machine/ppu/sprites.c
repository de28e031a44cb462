/* Sprites in the reference PPU: evaluation with its overflow bug, the fetch, and the output units. */
#include "core/machine/ppu/internal.h"

/* An even dot of the search: deals with the byte that the odd dot read, and returns OAM's next address. */
static unsigned examine(Ppu *ppu) {
    Evaluation *e = &ppu->evaluation;
    unsigned at = ppu->oam_address, next_sprite = (at + 4) & ~3U;
    bool in_range = sprite_in_range(ppu, ppu->line, e->buffer), was_full = e->full;
    if (!was_full) e->secondary[e->address] = e->buffer;
    /* The overflow bug: once eight are found, the byte within the sprite advances along with the sprite. */
    if (!e->copying && !in_range) return was_full ? next_sprite | ((at + 1) & 3) : next_sprite;

    if (was_full) {
        if (!e->copying) ppu->status |= STATUS_OVERFLOW;
    } else {
        e->address = (e->address + 1) % sizeof e->secondary;
        e->full = e->address == 0;
    }
    e->copying = e->copying ? e->copying - 1 : 3;
    if (e->copying) return at + 1;
    e->done = was_full;
    /* The last byte is compared like a Y, and one out of range realigns an address that $2003 left askew. */
    return was_full || !in_range ? (at + 1) & ~3U : at + 1;
}

void sprites_evaluate(Ppu *ppu, unsigned dot) {
    Evaluation *e = &ppu->evaluation;
    if (dot < EVALUATION_DOT) e->address = dot / 2 % sizeof e->secondary;
    if (ppu->line >= VISIBLE_LINES) return;
    if (dot < EVALUATION_DOT) {
        e->secondary[(dot - 1) / 2] = e->buffer = 0xFF;
        return;
    }
    if (dot == EVALUATION_DOT) e->address = e->copying = e->full = e->done = 0;
    if (dot % 2) {
        e->buffer = ppu->oam[ppu->oam_address];
        return;
    }
    if (dot == EVALUATION_DOT + 1) e->found_zero = sprite_in_range(ppu, ppu->line, e->buffer);
    bool writes_refused = e->full || e->done;
    unsigned next = e->done ? (ppu->oam_address + 4) & ~3U : examine(ppu);
    e->done |= next > 0xFF;
    ppu->oam_address = next;
    if (writes_refused) e->buffer = e->secondary[e->address];
}

void sprites_read_secondary(Ppu *ppu, unsigned dot) {
    Evaluation *e = &ppu->evaluation;
    unsigned slot = (dot - SPRITE_FETCH_DOT) / 8, step = (dot - SPRITE_FETCH_DOT) % 8;
    unsigned at = slot * 4 + (step < SPRITE_X ? step : SPRITE_X);
    e->buffer = e->secondary[at];
    e->address = (at + (step < SPRITE_X || step == 7)) % sizeof e->secondary;
    if (step == SPRITE_ATTRIBUTES) ppu->units.attributes[slot] = e->buffer;
    if (step == SPRITE_X) ppu->units.x[slot] = e->buffer;
    ppu->units.has_zero = e->found_zero;
    ppu->oam_address = 0;
}

uint16_t sprite_slot_address(const Ppu *ppu, unsigned slot) {
    const uint8_t *sprite = &ppu->evaluation.secondary[slot * 4];
    return sprite_address(ppu, sprite, ppu->line - sprite[SPRITE_Y]);
}

/* The range is checked again here, which is all that blanks an empty slot. */
uint8_t sprite_slot_plane(const Ppu *ppu, unsigned slot, uint8_t fetched) {
    const uint8_t *sprite = &ppu->evaluation.secondary[slot * 4];
    if (!sprite_in_range(ppu, ppu->line, sprite[SPRITE_Y])) return 0;
    return sprite[SPRITE_ATTRIBUTES] & SPRITE_FLIP_X ? mirror_bytes(fetched) : fetched;
}

/* Returns the pixel of the first unit that has one. With rendering off the counters count, but nothing shifts. */
uint8_t sprites_shift(Ppu *ppu, bool all) {
    SpriteUnits *units = &ppu->units;
    uint8_t pixel = 0;
    for (unsigned i = 0; i < SPRITE_UNITS; i++) {
        bool waiting = units->counting >> i & 1 && units->x[i];
        if (waiting) {
            units->x[i]--;
        } else {
            units->counting &= ~(1 << i);
        }
        if ((waiting && !all) || !ppu->rendering) continue;
        unsigned colour = units->low[i] >> 7 | (units->high[i] >> 7) << 1, attributes = units->attributes[i];
        units->low[i] <<= 1;
        units->high[i] <<= 1;
        if (pixel || !colour) continue;
        pixel = 0x10 | (attributes & SPRITE_PALETTE) << 2 | colour | (attributes & SPRITE_BEHIND);
        if (i == 0 && units->has_zero) pixel |= PIXEL_OF_ZERO;
    }
    return pixel;
}
