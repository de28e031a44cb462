#include "core/machine/boards/nintendo/fds_drive.h"

enum { EJECTED = 0xFF, SECTOR_SIZE = 4096 };

int fds_chosen_side(const Console *c) {
    uint8_t side = board_chip(c, CHIP_EXTRA).data[0];
    return side < board_header(c)->disk_sides ? side : NO_DISK;
}

bool drive_has_disk(const Console *c, const Drive *drive) {
    return !drive->swapping && fds_chosen_side(c) != NO_DISK;
}

static bool is_told_to_scan(const Drive *drive) {
    return (drive->control & (CONTROL_SCAN | CONTROL_STOP_MOTOR)) == CONTROL_SCAN;
}

static bool is_scanning(const Console *c, const Drive *drive) {
    return is_told_to_scan(drive) && drive_has_disk(c, drive);
}

static void park(Drive *drive) {
    drive->head = drive->elapsed = 0;
    drive->ready = drive->at_end = false;
}

void drive_control(const Console *c, Drive *drive, uint8_t value) {
    drive->control = value;
    if (!(value & CONTROL_TRANSFER)) {
        drive->in_block = false;
        drive->crc = 0;
    }
    if (!is_scanning(c, drive)) park(drive);
}

void drive_choose_side(Console *c, Drive *drive, int side) {
    int before = fds_chosen_side(c);
    if (side == before) return;
    drive->swapping = before != NO_DISK && side != NO_DISK ? DRIVE_SWAP_CYCLES : 0;
    board_ram(c, CHIP_EXTRA)[0] = side == NO_DISK ? EJECTED : side;
    park(drive);
}

static void finish_transfer(Drive *drive) {
    drive->transferred = true;
    if (drive->control & CONTROL_IRQ) drive->irq = true;
}

/* The mark that ends a gap counts in the CRC, but is not handed to the CPU. */
static void read_byte(Drive *drive, uint8_t byte) {
    if (!(drive->control & CONTROL_TRANSFER)) return;
    drive->crc = fds_crc(drive->crc, byte);
    if (drive->in_block) {
        drive->read_data = byte;
        finish_transfer(drive);
    } else {
        drive->in_block = byte != 0;
    }
}

/* The CRC leaves its register low byte first, and zeros follow it. */
static uint8_t byte_to_write(Drive *drive) {
    if (!(drive->control & CONTROL_TRANSFER)) return 0;
    if (drive->control & CONTROL_CRC) {
        uint8_t byte = drive->crc;
        drive->crc >>= 8;
        return byte;
    }
    drive->crc = fds_crc(drive->crc, drive->write_data);
    finish_transfer(drive);
    return drive->write_data;
}

static void pass_byte(Console *c, Drive *drive) {
    const RomHeader *header = board_header(c);
    if (drive->head >= fds_track_size(header)) {
        park(drive);
        drive->at_end = true;
        return;
    }
    size_t offset = fds_track_offset(header, fds_chosen_side(c)) + drive->head++;
    uint8_t old = *board_prg_at(c, offset);
    if (drive->control & CONTROL_READ) {
        read_byte(drive, old);
        return;
    }
    uint8_t byte = byte_to_write(drive);
    if (byte != old) board_flash_sector(c, offset)[offset % SECTOR_SIZE] = byte;
}

static uint32_t cycles_to_step(const Drive *drive) {
    uint32_t length = drive->ready ? DRIVE_BYTE_CYCLES : DRIVE_RETURN_CYCLES;
    return drive->elapsed < length ? length - drive->elapsed : 1;
}

/* While it reads with the transfer off, the head only moves. Returns the cycles that are left at the track's end. */
static uint32_t skip_bytes(const Console *c, Drive *drive, uint32_t cycles) {
    size_t size = fds_track_size(board_header(c)), bytes = cycles / DRIVE_BYTE_CYCLES;
    if (drive->head >= size) return cycles;
    if (bytes > size - drive->head) bytes = size - drive->head;
    drive->head += bytes;
    return cycles - bytes * DRIVE_BYTE_CYCLES;
}

void drive_run(Console *c, Drive *drive, uint32_t cycles) {
    uint32_t waited = cycles < drive->swapping ? cycles : drive->swapping;
    drive->swapping -= waited;
    cycles -= waited;
    if (!is_scanning(c, drive)) return;
    while (cycles >= cycles_to_step(drive)) {
        cycles -= cycles_to_step(drive);
        drive->elapsed = 0;
        if (drive->ready) {
            pass_byte(c, drive);
        } else {
            drive->ready = true;
            drive->at_end = false;
        }
        if (drive->ready && (drive->control & (CONTROL_READ | CONTROL_TRANSFER)) == CONTROL_READ)
            cycles = skip_bytes(c, drive, cycles);
    }
    drive->elapsed += cycles;
}

uint64_t drive_cycles_to_irq(const Console *c, const Drive *drive) {
    bool enabled = (drive->control & CONTROL_IRQ) && (drive->control & CONTROL_TRANSFER);
    if (!enabled || !is_told_to_scan(drive) || fds_chosen_side(c) == NO_DISK) return NEVER;
    return (uint64_t)drive->swapping + cycles_to_step(drive);
}
