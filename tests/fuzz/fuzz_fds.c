/* A script for the drive, and then any bytes as a disk image. The script's steps take three bytes each: a register,
 * a value to write to it, and how long to wait. What the drive leaves on the disk is then saved and loaded. */
#include "core/formats/battery/battery.h"
#include "core/machine/console/machine.h"
#include "tests/fuzz/roms.h"

enum { SCRIPT_SIZE = 64 };

static void follow(Console *c, const uint8_t *step) {
    uint16_t address = 0x4020 + (step[0] & 0x7F);
    if (step[0] & 0x80) {
        c->slot.board->change_disk(c, step[1] % 4 - 1);
    } else {
        slot_read(c, address);
        slot_write(c, address, step[1]);
    }
    c->cpu.cycle += 1 + (uint64_t)step[2] * step[2] * step[2];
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
        for (size_t at = 0; at + 3 <= SCRIPT_SIZE; at += 3) follow(console, data + at);
        if (battery_save(console, &saved, NULL)) battery_load(console, bytes_span(&saved), &(RomWarnings){0}, NULL);
        console_free(console);
        cartridge_free(cartridge);
    }
    bytes_free(&file);
    bytes_free(&saved);
    return 0;
}
