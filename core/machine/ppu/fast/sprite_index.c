/* What sprites do on regular lines, worked out from OAM without drawing them. */
#include "core/machine/ppu/fast/paths.h"
#include "core/machine/ppu/fast/swar.h"

/* The sprites in range of a line are those that began at or above it, less those that began a height earlier. */
void sprite_index_build(Console *c) {
    SpriteIndex *index = &c->forecast.sprites;
    uint8_t tops[256 + SPRITES] = {0};
    /* Hidden sprites share one Y. Counting each in a place of its own keeps them from waiting for one another. */
    for (unsigned i = 0; i < SPRITES; i++) {
        unsigned y = c->ppu.oam[4 * i];
        tops[y < VISIBLE_LINES ? y : 256 + i]++;
    }
    bool tall = c->ppu.ctrl & CTRL_TALL;
    uint64_t begun = 0, earlier_word = 0, any = 0;
    for (unsigned line = 0; line < VISIBLE_LINES; line += 8) {
        uint64_t ended = tall ? earlier_word : begun;
        earlier_word = begun;
        begun = (load_bytes(tops + line) + (begun >> 56)) * EACH_BYTE;
        store_bytes(index->count + line, begun - ended);
        any |= begun - ended;
    }
    index->crowded = any & EACH_BYTE * (0x100 - SPRITE_UNITS);
    index->valid = true;
    index->slots_valid = index->watch_valid = false;
}

unsigned next_crowded_line(Console *c, unsigned line) {
    const SpriteIndex *index = sprite_index(c);
    for (; line < VISIBLE_LINES; line += 8) {
        uint64_t crowded = load_bytes(index->count + line) & EACH_BYTE * (0x100 - SPRITE_UNITS);
        if (crowded) return earlier(line + __builtin_ctzll(crowded) / 8, VISIBLE_LINES);
    }
    return VISIBLE_LINES;
}

unsigned sprite_overflow_dot(Console *c, unsigned line) {
    const Ppu *ppu = &c->ppu;
    if (sprite_index(c)->count[line] < SPRITE_UNITS) return 0;
    unsigned n = 0, height = sprite_height(ppu);
    for (unsigned found = 0; found < SPRITE_UNITS; n++) found += line - ppu->oam[4 * n] < height;
    for (unsigned byte = 0; n < SPRITES; n++, byte++)
        if (line - ppu->oam[4 * n + byte % 4] < height) return EVALUATION_DOT + 1 + 2 * n + 6 * SPRITE_UNITS;
    return 0;
}

static unsigned opaque_bits(const uint8_t *planes) {
    return planes[0] | planes[8];
}

static unsigned opaque_tile_bits(const Console *c, uint16_t v) {
    const uint8_t *planes = vram_at(c, tile_address(&c->ppu, vram_peek(c, name_address(v))));
    if (c->slot.board->lines) tiles_from_board(c, v, 0, 1, &planes, &(uint8_t){0});
    return opaque_bits(planes + (v >> 12));
}

unsigned sprite_zero_bits(const Console *c, unsigned line) {
    const uint8_t *sprite = c->ppu.oam;
    unsigned bits = opaque_bits(sprite_planes(c, sprite_address(&c->ppu, sprite, line - 1 - sprite[SPRITE_Y])));
    return sprite[SPRITE_ATTRIBUTES] & SPRITE_FLIP_X ? mirror_bytes(bits) : bits;
}

unsigned sprite_hit_dot(const Console *c, unsigned line, uint16_t v) {
    const Ppu *ppu = &c->ppu;
    unsigned x = ppu->oam[SPRITE_X], column = x + ppu->fine_x, hits = sprite_zero_bits(c, line);
    if (!hits) return 0;
    v = scroll_right(v, column / 8);
    hits &= (opaque_tile_bits(c, v) << 8 | opaque_tile_bits(c, scroll_right(v, 1))) >> (8 - column % 8);
    unsigned first = first_hit_column(ppu->mask);
    if (first > x) hits &= 0xFF >> earlier(first - x, 8);
    if (!hits) return 0;
    x += __builtin_clz(hits) - 24;
    return x < PICTURE_WIDTH - 1 ? x + 1 : 0;
}

/* An empty slot fetches tile $FF, which is in the high table. */
static const SpriteIndex *index_slots(Console *c) {
    SpriteIndex *index = &c->forecast.sprites;
    if (sprite_index(c)->slots_valid) return index;
    const uint8_t *oam = c->ppu.oam;
    index->slots_valid = true;
    index->any_low_slot = false;
    for (unsigned at = 0; at < 4 * SPRITES; at += 4)
        index->any_low_slot |= oam[at + SPRITE_Y] < VISIBLE_LINES && !(oam[at + SPRITE_TILE] & 1);
    memset(index->low_slots, 0, sizeof index->low_slots);
    uint8_t next_slot[256]; /* one bit, which moves up as the line fills and at last falls out */
    memset(next_slot, 1, sizeof next_slot);
    for (unsigned at = 0; index->any_low_slot && at < 4 * SPRITES; at += 4) {
        unsigned y = oam[at + SPRITE_Y];
        for (unsigned line = y; y < VISIBLE_LINES && line < y + 16; line += 8) {
            uint64_t slots = load_bytes(next_slot + line);
            store_bytes(next_slot + line, slots << 1 & EACH_BYTE * 0xFE);
            if (oam[at + SPRITE_TILE] & 1) continue;
            store_bytes(index->low_slots + line, load_bytes(index->low_slots + line) | slots);
        }
    }
    return index;
}

unsigned regular_high_slots(Console *c, unsigned line) {
    unsigned ctrl = c->ppu.ctrl;
    return ctrl & CTRL_TALL ? (uint8_t)~index_slots(c)->low_slots[line] : ctrl & CTRL_SPRITE_TABLE ? 0xFF : 0;
}

bool a12_lines_are_alike(Console *c) {
    return !(c->ppu.ctrl & CTRL_TALL) || !index_slots(c)->any_low_slot;
}

/* Each group of eight dots has A12 low for four and then gives it the pattern table's. Four dots are too few for the
 * filter, so a rise counts only in a group that uses the high table after one that did not. */
unsigned a12_rises_on(Console *c, unsigned line) {
    unsigned tiles = (c->ppu.ctrl & CTRL_TILE_TABLE) != 0, high = regular_high_slots(c, line) | tiles << SPRITE_UNITS;
    return high & ~(high << 1 | tiles);
}
