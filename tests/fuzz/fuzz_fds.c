/* A script for the drive, and then any bytes as a disk image. The script's steps take three bytes each: a register,
 * a value to write to it, and how long to wait. What the drive leaves on the disk is then saved and loaded. */
#include "core/formats/battery/battery.h"
#include "core/machine/boards/nintendo/fds_drive.h"
#include "core/machine/console/machine.h"
#include "tests/fuzz/roms.h"

enum { SCRIPT_SIZE = 64, USUAL_BYTES = 1000, WHOLE_TRACK_BYTES = 100000 };

typedef struct {
    bool locked;          /* $4023 has switched the drive's registers off */
    bool moves_bytes;     /* the drive has been told to read or write, and not only to pass over the track */
    uint64_t cycles_left; /* for that, which takes time for each byte */
} Allowance;

static void follow(Console *c, const uint8_t *step, Allowance *allowance) {
    uint16_t address = 0x4020 + (step[0] & 0x7F);
    if (step[0] & 0x80) {
        c->slot.board->change_disk(c, step[1] % 4 - 1);
    } else {
        slot_read(c, address);
        slot_write(c, address, step[1]);
        if (address == 0x4023) allowance->locked = !(step[1] & 1);
        if (address == 0x4025 && !allowance->locked)
            allowance->moves_bytes = (step[1] & (CONTROL_READ | CONTROL_TRANSFER)) != CONTROL_READ;
    }
    uint64_t cycles = (uint64_t)step[2] * step[2] * step[2];
    if (allowance->moves_bytes) {
        cycles = earlier(cycles, allowance->cycles_left);
        allowance->cycles_left -= cycles;
    }
    c->cpu.cycle += 1 + cycles;
    slot_count_cycles(c, c->cpu.cycle);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < SCRIPT_SIZE) return 0;
    Span image = {data + SCRIPT_SIZE, size - SCRIPT_SIZE};
    if (!FDS_CONTAINER.has_signature(image)) return 0;
    Rom rom;
    parse_and_describe(&rom, image);
    Bytes file = padded_disk(image), saved = {0};
    if (parse_and_describe(&rom, bytes_span(&file))) {
        Cartridge *cartridge = load_any(bytes_span(&file));
        Console *console = start_console(cartridge);
        REQUIRE(battery_load(console, bytes_span(&file), &(RomWarnings){0}, NULL));
        uint64_t bytes = is_one_in(64, data, size) ? WHOLE_TRACK_BYTES : USUAL_BYTES;
        Allowance allowance = {.cycles_left = DRIVE_RETURN_CYCLES + bytes * DRIVE_BYTE_CYCLES};
        for (size_t at = 0; at + 3 <= SCRIPT_SIZE; at += 3) follow(console, data + at, &allowance);
        if (battery_save(console, &saved, NULL)) battery_load(console, bytes_span(&saved), &(RomWarnings){0}, NULL);
        console_free(console);
        cartridge_free(cartridge);
    }
    bytes_free(&file);
    bytes_free(&saved);
    return 0;
}
