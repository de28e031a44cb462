/* Mapper 5, the MMC5 on the ExROM boards. mmc5.c is the CPU's side of the chip, and mmc5_video.c the PPU's.
 *
 * Its 1 KiB of ExRAM is CHIP_EXTRA. */
#pragma once

#include "core/machine/boards/board.h"
#include "core/machine/sound/chips/mmc5.h"

typedef enum { EXRAM_NAMETABLE, EXRAM_ATTRIBUTES, EXRAM_RAM, EXRAM_ROM } ExramMode;

enum { MMC5_READS_PER_LINE = 170 };

typedef struct {
    uint8_t prg_mode, prg[5], protect[2];
    uint8_t chr_mode, chr_high;
    uint16_t chr[12];     /* eight for sprites, and four for the background while sprites are 8x16 */
    bool background_last; /* the last CHR register written was one of those four, and sprites have been 8x16 since */
    uint8_t exram_mode, nametables, fill_tile, fill_palette;
    uint8_t split_control, split_scroll, split_bank;
    uint8_t factors[2];

    /* What the chip has seen written to $2000 and $2001. */
    bool tall_sprites, rendering;

    /* What it has worked out from the PPU's reads. */
    uint64_t last_read; /* the cycle */
    uint16_t last_address;
    uint8_t repeats; /* of that address */
    uint8_t reads;   /* in this line */
    uint8_t line, split_line;
    uint8_t tile_extension; /* ExRAM's byte for the tile being fetched */
    bool in_frame;

    uint8_t irq_line;
    bool irq_enabled, irq_pending;

    /* The MMC5A's timer. */
    uint16_t timer;
    bool timer_running, timer_pending;

    Mmc5Sound sound;
} Mmc5;

static inline void mmc5_drive_irq(Console *c, const Mmc5 *m) {
    board_set_irq(c, (m->irq_enabled && m->irq_pending) || m->timer_pending || mmc5_sound_irq(&m->sound));
}

void mmc5_map_video(Console *c);
uint8_t mmc5_ppu_read(Console *c, uint16_t address, uint8_t mapped);
void mmc5_snoop(Console *c, uint16_t address, uint8_t value);
bool mmc5_in_frame(const Console *c);

/* Whether that byte of ExRAM can be written at once, during the frame, without the PPU catching up first. */
bool mmc5_exram_is_unseen(Console *c, unsigned offset);
extern const BoardLines MMC5_LINES;
