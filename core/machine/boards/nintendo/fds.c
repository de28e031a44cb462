/* The Famicom Disk System's RAM adapter: 32 KiB of RAM at $6000, the BIOS at $E000, a timer, the drive's registers
 * and a sound channel.
 */
#include "core/machine/sound/chips/fds.h"
#include "core/machine/boards/nintendo/fds_drive.h"
#include "core/machine/boards/parts/banks.h"

enum { TIMER_REPEAT = 0x01, TIMER_ENABLE = 0x02 };               /* $4022 */
enum { ENABLE_DISK = 0x01 };                                     /* $4023 */
enum { NO_MEDIA = 0x01, NOT_READY = 0x02, NOT_WRITABLE = 0x04 }; /* $4032 */
enum { BATTERY_GOOD = 0x80 };                                    /* $4033 */

/* $4030. The older documents have the transfer flag in bit 1, and measurements found it in bit 7. */
enum { STATUS_TIMER = 0x01, STATUS_TRANSFERRED = 0x82, STATUS_BAD_CRC = 0x10, STATUS_END = 0x40, STATUS_OPEN = 0x24 };

enum { FIRST_SOUND_REGISTER = 0x4040 };

typedef struct {
    uint16_t reload, count;
    bool repeats, counting, timer_irq;
    bool disk_enabled;
    uint8_t external;
    Drive drive;
    FdsSound sound;
} Fds;

static const Field fields[] = {
    FIELD("reload", Fds, reload, ANY),     FIELD("count", Fds, count, ANY),
    FIELD("repeats", Fds, repeats, 1),     FIELD("counting", Fds, counting, 1),
    FIELD("timer_irq", Fds, timer_irq, 1), FIELD("disk_enabled", Fds, disk_enabled, 1),
    FIELD("external", Fds, external, ANY), DRIVE_FIELDS(Fds),
    FDS_SOUND_FIELDS(Fds, sound),          {0},
};

static void power(Console *c) {
    Fds *f = BOARD_STATE(Fds, c);
    f->disk_enabled = true;
    f->external = 0xFF;
    f->drive.control = CONTROL_STOP_MOTOR | CONTROL_READ;
}

static void map_mirroring(Console *c) {
    map_nametables(c, horizontal_if(BOARD_STATE(Fds, c)->drive.control & CONTROL_HORIZONTAL));
}

static void map(Console *c) {
    map_cpu(c, 0x6000, KIB(32), CHIP_PRG_RAM, 0, READ_WRITE);
    map_prg(c, 0xE000, FDS_BIOS_SIZE, 0);
    map_mirroring(c);
}

static void update_irq(Console *c, const Fds *f) {
    board_set_irq(c, f->timer_irq || f->drive.irq);
}

static void acknowledge_transfer(Fds *f) {
    f->drive.transferred = f->drive.irq = false;
}

static void write_disk_register(Console *c, Fds *f, uint16_t address, uint8_t value) {
    switch (address) {
    case 0x4022:
        f->repeats = value & TIMER_REPEAT;
        f->counting = value & TIMER_ENABLE;
        if (f->counting) {
            f->count = f->reload;
        } else {
            f->timer_irq = false;
        }
        break;
    case 0x4024:
        f->drive.write_data = value;
        acknowledge_transfer(f);
        break;
    case 0x4025:
        drive_control(c, &f->drive, value);
        f->drive.irq = false;
        map_mirroring(c);
        break;
    case 0x4026: f->external = value; break;
    default: break;
    }
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Fds *f = BOARD_STATE(Fds, c);
    fds_sound_write(c, &f->sound, address, value);
    if (address == 0x4020 || address == 0x4021) {
        f->reload = with_bits(f->reload, 0xFF, address == 0x4021 ? 8 : 0, value);
    } else if (address == 0x4023) {
        f->disk_enabled = value & ENABLE_DISK;
        if (!f->disk_enabled) {
            f->counting = f->timer_irq = f->drive.irq = false;
            f->drive.control &= ~CONTROL_IRQ;
        }
    } else if (f->disk_enabled) {
        write_disk_register(c, f, address, value);
    }
    update_irq(c, f);
}

static uint8_t status(const Fds *f) {
    const Drive *drive = &f->drive;
    bool bad_crc = drive->control & CONTROL_CRC && drive->crc;
    return (f->timer_irq ? STATUS_TIMER : 0) | (drive->transferred ? STATUS_TRANSFERRED : 0) |
           (drive->control & CONTROL_HORIZONTAL) | (bad_crc ? STATUS_BAD_CRC : 0) | (drive->at_end ? STATUS_END : 0);
}

static uint8_t drive_status(const Console *c, const Drive *drive) {
    if (!drive_has_disk(c, drive)) return NO_MEDIA | NOT_READY | NOT_WRITABLE;
    return drive->ready ? 0 : NOT_READY;
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const Fds *f = BOARD_STATE(const Fds, c);
    switch (address) {
    case 0x4030: return status(f) | (bus & STATUS_OPEN);
    case 0x4031: return f->drive.read_data;
    case 0x4032: return drive_status(c, &f->drive) | (bus & ~(NO_MEDIA | NOT_READY | NOT_WRITABLE));
    case 0x4033: return f->drive.control & CONTROL_STOP_MOTOR ? f->external & ~BATTERY_GOOD : f->external;
    default: return fds_sound_peek(&f->sound, address, bus);
    }
}

static uint8_t read(Console *c, uint16_t address, uint8_t bus) {
    Fds *f = BOARD_STATE(Fds, c);
    if (address >= FIRST_SOUND_REGISTER) return fds_sound_read(c, &f->sound, address, bus);
    uint8_t value = peek(c, address, bus);
    if (address == 0x4030) f->timer_irq = false;
    if (address == 0x4030 || address == 0x4031) acknowledge_transfer(f);
    update_irq(c, f);
    return value;
}

/* The IRQ comes from a cycle that begins with the count at zero, which also reloads it. */
static void run_timer(Fds *f, uint32_t cycles) {
    if (cycles <= f->count) {
        f->count -= cycles;
        return;
    }
    uint32_t after = f->repeats ? (cycles - f->count - 1) % (f->reload + 1U) : 0;
    f->count = f->reload - after;
    f->counting = f->repeats;
    f->timer_irq = true;
}

static void run(Console *c, uint32_t cycles) {
    Fds *f = BOARD_STATE(Fds, c);
    if (f->counting) run_timer(f, cycles);
    drive_run(c, &f->drive, cycles);
    update_irq(c, f);
}

static uint64_t cycles_to_irq(const Console *c) {
    const Fds *f = BOARD_STATE(const Fds, c);
    if (board_irq(c)) return NEVER;
    uint64_t timer = f->counting ? f->count + 1U : NEVER, drive = drive_cycles_to_irq(c, &f->drive);
    return timer < drive ? timer : drive;
}

static void run_sound(Console *c, Sound *sound, uint32_t cycles) {
    fds_sound_run(&BOARD_STATE(Fds, c)->sound, sound, cycles);
}

static void change_disk(Console *c, int side) {
    if (side < board_header(c)->disk_sides) drive_choose_side(c, &BOARD_STATE(Fds, c)->drive, side);
}

const Board board_fds = {
    .fields = fields,
    .extra_ram = DRIVE_EXTRA_RAM,
    .extra_lasts = true,
    .flash = true,
    .power = power,
    .map = map,
    .write = write,
    .peek = peek,
    .read = read,
    .run = run,
    .cycles_to_irq = cycles_to_irq,
    .sound = run_sound,
    .change_disk = change_disk,
};
