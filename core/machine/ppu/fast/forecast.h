/* What the PPU's fast paths remember between calls. None of it is state: invalidate_all makes it safe at any time. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* How many sprites each line's evaluation finds, and so which lines need a closer look. */
typedef struct {
    bool valid, crowded; /* crowded: some line has eight or more */
    bool slots_valid, any_low_slot;
    bool watch_valid;
    uint32_t watch_key;              /* what the next two were found for: the watched tiles and the sprites' table */
    uint16_t watch_from, watch_line; /* no line from the first up to the second fetches a watched sprite */
    uint8_t count[256];
    uint8_t low_slots[256]; /* for 8x16 sprites: a bit for each slot that fetches from the low pattern table */
} SpriteIndex;

/* The horizontal scroll as it was before each write that the PPU has not yet caught up with. */
enum { SCROLL_LOG_SIZE = 64 };
typedef struct {
    uint32_t until; /* the low bits of the write's dot */
    uint16_t t;
    uint8_t fine_x;
} OldScroll;

typedef struct {
    /* The dot since which the CPU has left these alone: all that the PPU reads; what steers sprite evaluation; and
     * what steers A12. */
    uint64_t calm_from, oam_calm_from, a12_calm_from;
    uint64_t steady_until;    /* reads of $2002 before this cycle see no flag change */
    uint64_t quiet_until;     /* the PPU fetches nothing before this cycle, and stays in or out of the picture */
    uint64_t line_irq_at;     /* a board that counts lines leaves its IRQ alone before this cycle */
    unsigned sprites_put_off; /* the first line whose sprites have not been run, or 0. Always 0 between frames. */
    unsigned scrolls;         /* how many are in the log. Always 0 between frames. */
    SpriteIndex sprites;
    OldScroll scroll_log[SCROLL_LOG_SIZE];
} Forecast;
