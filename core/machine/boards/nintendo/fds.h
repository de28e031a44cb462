/* The Famicom Disk System: what its board (fds.c), its drive (fds_drive.c) and the image format have in common.
 *
 * The cartridge's PRG ROM is the BIOS, followed by one track for each disk side, all of one size. Only the BIOS is
 * mapped. The drive reads the tracks with board_prg_at and writes them with board_flash_sector, so that what a game
 * writes belongs to one console, travels in its state and outlasts a power cycle.
 */
#pragma once

#include "core/machine/boards/board.h"

enum { FDS_BIOS_SIZE = 8192, FDS_MAX_SIDES = 30 };

extern const Board board_fds;

/* Takes a cartridge's header. */
static inline size_t fds_track_size(const RomHeader *header) {
    return (header->prg_rom - FDS_BIOS_SIZE) / header->disk_sides;
}

static inline size_t fds_track_offset(const RomHeader *header, unsigned side) {
    return FDS_BIOS_SIZE + side * fds_track_size(header);
}

/* One more byte of a CRC-16/KERMIT, whose polynomial is $8408; these shifts do its eight steps at once. Over a start
 * mark, a block and its CRC, the result is zero. */
static inline uint16_t fds_crc(uint16_t crc, uint8_t byte) {
    uint8_t low = crc ^ byte;
    low ^= low << 4;
    return crc >> 8 ^ low << 8 ^ low << 3 ^ low >> 4;
}

/* The side (from 0) that is in the drive or on its way in, or NO_DISK. The console must hold a disk game. */
int fds_chosen_side(const Console *c);
