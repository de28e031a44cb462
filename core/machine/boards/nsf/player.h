/* The board that plays NSF music files: their bank switching, any mix of the six sound chips, a timer, and a small
 * program that calls the tune's INIT and PLAY routines. It starts the file's first track, and Reset starts it again.
 *
 * Its PRG ROM is the tune in banks of 4 KiB, and then one more bank that begins with the NsfSettings. */
#pragma once

#include "core/machine/boards/board.h"
#include "core/machine/sound/chips/vrc7.h"

/* In the order of the header's bits. */
typedef enum { NSF_VRC6, NSF_VRC7, NSF_FDS, NSF_MMC5, NSF_NAMCO163, NSF_SUNSOFT5B, NSF_CHIPS } NsfChip;

/* NSF2's feature bits. */
enum { NSF_IRQ = 0x10, NSF_ENDLESS_INIT = 0x20, NSF_NO_PLAY = 0x40 };

/* The values that INIT gets in X. */
typedef enum { NSF_NTSC, NSF_PAL, NSF_DENDY, NSF_REGIONS } NsfRegion;

static inline Region nsf_console_region(NsfRegion region) {
    return region == NSF_PAL ? REGION_PAL : region == NSF_DENDY ? REGION_DENDY : REGION_NTSC;
}

/* The tune's memory is ten windows of 4 KiB, from $6000. The disk system has RAM in the first eight. */
enum { NSF_BANK_SIZE = 4096, NSF_WINDOWS = 10, NSF_FIRST_ROM_WINDOW = 2 };
enum { NSF_MEMORY_AT = 0x6000, NSF_FDS_RAM_SIZE = 0x8000 };

typedef struct {
    uint16_t init, play;
    uint16_t periods[NSF_REGIONS]; /* between calls of PLAY, in microseconds; never zero */
    uint8_t regions;               /* a bit for each NsfRegion that the tune is made for */
    uint8_t chips;                 /* a bit for each NsfChip */
    uint8_t features;
    uint8_t first_track; /* from 0 */
    bool banked;
    uint8_t banks[NSF_WINDOWS];
    uint32_t gains[NSF_CHIPS]; /* for sound_set_gain */
    uint8_t patches[VRC7_PATCHES][FM_PATCH_SIZE];
} NsfSettings;

static inline bool nsf_has_chip(const NsfSettings *settings, NsfChip chip) {
    return settings->chips >> chip & 1;
}

extern const Board board_nsf_player;

/* Starts another track, counted from 0, on a console that has this board. */
void nsf_player_select(Console *c, uint8_t track);
