/* The disk drive, and the part of the RAM adapter that moves bytes to and from it.
 *
 * A disk side is one spiral track. While the drive scans, the head goes from its start to its end at a steady rate,
 * returns, and starts again. It cannot seek. */
#pragma once

#include "core/machine/boards/nintendo/fds.h"

/* $4025 */
enum {
    CONTROL_SCAN = 0x01,
    CONTROL_STOP_MOTOR = 0x02,
    CONTROL_READ = 0x04,
    CONTROL_HORIZONTAL = 0x08,
    CONTROL_CRC = 0x10,      /* the bytes that follow are the CRC */
    CONTROL_TRANSFER = 0x40, /* clear in a gap, and set for a block */
    CONTROL_IRQ = 0x80,
};

enum {
    DRIVE_BYTE_CYCLES = 150,      /* about 96,000 bits a second */
    DRIVE_RETURN_CYCLES = 268000, /* 0.15 s for the head to reach the start */
    DRIVE_SWAP_CYCLES = 3580000,  /* 2 s with the drive empty, so that a game notices a change of sides */
};

typedef struct {
    uint32_t head;     /* the next byte of the track */
    uint32_t elapsed;  /* cycles spent on this byte, or on the way to the start */
    uint32_t swapping; /* cycles until the chosen side is in */
    uint16_t crc;
    uint8_t control, read_data, write_data;
    bool ready;    /* the head is moving along the track */
    bool at_end;   /* it is returning from the end */
    bool in_block; /* the start mark has been read */
    bool transferred, irq;
} Drive;

/* For a struct that has one as its member `drive`. */
#define DRIVE_FIELDS(type)                                                                                          \
    FIELD("drive.head", type, drive.head, ANY), FIELD("drive.elapsed", type, drive.elapsed, DRIVE_RETURN_CYCLES),   \
        FIELD("drive.swapping", type, drive.swapping, DRIVE_SWAP_CYCLES), FIELD("drive.crc", type, drive.crc, ANY), \
        FIELD("drive.control", type, drive.control, ANY), FIELD("drive.read_data", type, drive.read_data, ANY),     \
        FIELD("drive.write_data", type, drive.write_data, ANY), FIELD("drive.ready", type, drive.ready, 1),         \
        FIELD("drive.at_end", type, drive.at_end, 1), FIELD("drive.in_block", type, drive.in_block, 1),             \
        FIELD("drive.transferred", type, drive.transferred, 1), FIELD("drive.irq", type, drive.irq, 1)

/* Which side is chosen outlasts a power cycle, so it is kept in this many bytes of CHIP_EXTRA. */
enum { DRIVE_EXTRA_RAM = 1 };

bool drive_has_disk(const Console *c, const Drive *drive);
void drive_control(const Console *c, Drive *drive, uint8_t value);

/* `side` may be NO_DISK. Choosing the side that is chosen already changes nothing. */
void drive_choose_side(Console *c, Drive *drive, int side);

/* As the Board's hooks. The caller sets the IRQ line from `irq`. */
void drive_run(Console *c, Drive *drive, uint32_t cycles);
uint64_t drive_cycles_to_irq(const Console *c, const Drive *drive);
