/* The 2C02 picture processor and its PAL and arcade relatives.
 *
 * The PPU runs late, and catches up when it is touched or falls due. dot.c and sprites.c are the reference, which
 * runs one dot at a time. fast/ holds the paths that leave the same state in larger steps.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct Console Console;

enum { PPU_CTRL, PPU_MASK, PPU_STATUS, PPU_OAMADDR, PPU_OAMDATA, PPU_SCROLL, PPU_ADDR, PPU_DATA };
enum {
    CTRL_NAMETABLE = 0x03,
    CTRL_DOWN = 0x04,
    CTRL_SPRITE_TABLE = 0x08,
    CTRL_TILE_TABLE = 0x10,
    CTRL_TALL = 0x20,
    CTRL_NMI = 0x80
};
enum {
    MASK_GREY = 0x01,
    MASK_LEFT_TILES = 0x02,
    MASK_LEFT_SPRITES = 0x04,
    MASK_TILES = 0x08,
    MASK_SPRITES = 0x10,
    MASK_RENDER = MASK_TILES | MASK_SPRITES,
    MASK_EMPHASIS = 0xE0,
    MASK_TINT = MASK_GREY | MASK_EMPHASIS,
};
enum { STATUS_OVERFLOW = 0x20, STATUS_HIT = 0x40, STATUS_VBLANK = 0x80 };
enum { SPRITE_Y, SPRITE_TILE, SPRITE_ATTRIBUTES, SPRITE_X };
enum { SPRITE_PALETTE = 0x03, SPRITE_BEHIND = 0x20, SPRITE_FLIP_X = 0x40, SPRITE_FLIP_Y = 0x80, SPRITE_BITS = 0xE3 };
enum { SPRITES = 64, SPRITE_UNITS = 8, PALETTE_ADDRESS = 0x3F00, PPU_A12 = 0x1000 };

/* Dots from an access to its effect. */
enum { RENDER_DELAY = 2, ADDRESS_DELAY = 3, DATA_DELAY = 5, STEP_DELAY = 6 };

/* A register's delayed effect is a bit that moves down its own byte of `pending`, one place a dot, and acts on the
 * dot that finds it at the bottom. These are the bottom bits. */
#define EFFECT_RENDER (1ULL << 0)  /* $2001 switches rendering */
#define EFFECT_ADDRESS (1ULL << 8) /* $2006 loads `v` */
#define EFFECT_READ (1ULL << 16)   /* $2007 fills its buffer, */
#define EFFECT_WRITE (1ULL << 24)  /* or writes, */
#define EFFECT_STEP (1ULL << 32)   /* and moves `v` on */

/* The search of OAM for the next line's sprites. */
typedef struct {
    uint8_t secondary[32];
    uint8_t address; /* into `secondary` */
    uint8_t buffer;  /* the byte on its way from one to the other, which $2004 shows */
    uint8_t copying; /* bytes of a sprite in range that are still to come */
    bool full, done;
    bool found_zero; /* the first sprite looked at was in range */
} Evaluation;

/* The eight circuits that put out this line's sprites. */
typedef struct {
    uint8_t low[SPRITE_UNITS], high[SPRITE_UNITS]; /* the next pixel is bit 7 */
    uint8_t attributes[SPRITE_UNITS], x[SPRITE_UNITS];
    uint8_t counting; /* a bit for each unit whose `x` counts down; the others shift */
    bool has_zero;    /* unit 0 can raise the hit flag */
} SpriteUnits;

typedef struct {
    uint64_t dots;      /* how many have run */
    uint16_t line, dot; /* the next to run */
    uint8_t ctrl, mask, status, oam_address;
    uint16_t v, t;
    uint8_t fine_x;
    bool second_write;
    uint8_t read_buffer;
    uint8_t io;       /* the latch between the CPU and the registers */
    uint64_t io_ages; /* a byte for each of its bits: the frames since that was last driven */
    uint64_t pending;
    uint16_t next_v;
    uint8_t next_write;
    bool rendering; /* `mask`, as the fetch logic has heard of it */
    bool odd_frame;
    bool short_line;  /* this pre-render line loses its last dot; stays set up to the next line's first pixel */
    bool vblank_read; /* $2002 was read just before the flag would rise */
    bool warming_up;
    uint8_t fallen_flags; /* the sprite flags as the pre-render line found them */
    uint8_t dead_frames;  /* that have not ended yet, under QUIRK_DEAD_FRAMES */
    uint8_t corrupt_row;  /* of OAM, which row 0 overwrites when rendering resumes */

    uint16_t address; /* on the bus; the low byte is that in the address latch */
    uint8_t data;     /* the last byte fetched */
    uint64_t a12_fell;
    uint16_t tile; /* the address of its pattern: $2000 chooses the table as the name is read */
    uint8_t tile_palette, tile_low, tile_high;
    uint64_t shifters; /* four of 16 bits: the two pattern planes, then the two bits of the palette */

    Evaluation evaluation;
    SpriteUnits units;
    uint8_t palette[32];
    uint8_t oam[SPRITES * 4];
} Ppu;

/* ppu.c */
void ppu_reset(Console *c, bool power);

/* A frame that follows a reset begins part of the way into its picture. This puts out the blank pixels before that. */
void ppu_draw_start(Console *c);

/* Runs until that many dots have run since power-on. The fast paths may put the sprites off: the flags in `status` and
 * A12 are then right, but not `evaluation`, `units`, `oam_address`, the rest of the bus or the sprites' pixels. */
void ppu_run_background(Console *c, uint64_t dots);

/* fast/watch.c: for board_passes_over_row. */
bool ppu_passes_over_row(const Console *c, unsigned row);

/* fast/sprite_units.c: for ppu_finish_sprites. */
void ppu_run_put_off_sprites(Console *c);

/* The cycle at whose end the frame ends or NMI may rise. */
uint64_t ppu_deadline(const Console *c);

/* registers.c */
uint8_t ppu_read_register(Console *c, unsigned reg);
uint8_t ppu_peek_register(const Console *c, unsigned reg);
void ppu_write_register(Console *c, unsigned reg, uint8_t value);

/* The arcade's 2C05 swaps $2000 and $2001, and may sign the value of $2002. */
unsigned ppu_written_register(const Console *c, unsigned reg);
uint8_t ppu_signed_status(const Console *c, uint8_t value);

/* fast/quiet.c: a write for which the PPU need not catch up, if this is one. It must be an instruction's last cycle,
 * and the next opcode must come from memory. */
bool ppu_write_quietly(Console *c, unsigned reg, uint8_t value);

/* Whether a write switches rendering or completes an address, which both act a few dots later. */
static inline bool ppu_write_is_delayed(const Ppu *ppu, unsigned reg, uint8_t value) {
    return reg == PPU_ADDR ? ppu->second_write
                           : reg == PPU_MASK && !(ppu->mask & MASK_RENDER) != !(value & MASK_RENDER);
}

/* fast/ahead.c: ppu_write_register for such a write, on the terms of ppu_write_quietly. */
void ppu_write_ahead(Console *c, unsigned reg, uint8_t value);

/* `count` writes to $2004, one every other cycle from now, if rendering would disturb none of them. */
bool ppu_copy_oam(Console *c, const uint8_t *source, unsigned count);

/* tint.c: notes the greyscale and emphasis of `mask` for the pixels put out so far, or within `late` more dots. */
void ppu_tint(Console *c, unsigned late);

/* A pixel whose tint has been noted, in picture_line's form, before the frame ends. */
uint16_t ppu_tinted_pixel(const Console *c, unsigned x, unsigned y);

/* When it ends, if any pixel is grey. */
void ppu_apply_grey(Console *c);

/* fast/predict.c: A12 will not have risen `rises` more times before the end of this cycle. */
uint64_t ppu_predict_rise(Console *c, uint64_t rises);

/* The same for the IRQ of a board that has `lines`. */
uint64_t ppu_predict_line_irq(Console *c);

static inline bool ppu_nmi(const Ppu *ppu) {
    return ppu->ctrl & ppu->status & STATUS_VBLANK;
}

/* A sprite palette's first colour is the same cell as the background palette's. */
static inline unsigned palette_cell(unsigned address) {
    return address & (address & 3 ? 0x1F : 0x0F);
}
