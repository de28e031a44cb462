/* Any bytes as a .sav file. The first byte chooses the kind of game, and the second how many KiB of zeros come before
 * the rest. What is loaded must save and load again unchanged. */
#include <string.h>

#include "core/formats/battery/battery.h"
#include "tests/fuzz/roms.h"

/* Bytes 6-11 of NES 2.0 headers: MMC1, MMC6, an EEPROM, the Namco 163, UNROM 512 and battery-backed CHR RAM. */
static const uint8_t HEADERS[][6] = {{0x12, 0x08, 0, 0, 0x97, 7},    {0x42, 0x08, 0x10, 0, 0x40, 7},
                                     {0x02, 0x18, 0x50, 0, 0x20, 7}, {0x32, 0x18, 0, 0, 0x70, 7},
                                     {0xE2, 0x18, 0, 0, 0, 9},       {0x02, 0x08, 0, 0, 0x10, 0x77}};

static const Cartridge *cartridge_of_kind(unsigned kind) {
    static Cartridge *cartridges[COUNT_OF(HEADERS) + 1];
    if (cartridges[kind]) return cartridges[kind];
    static uint8_t rom[ROM_HEADER_SIZE + KIB(16)] = "NES\x1A\x01";
    static const uint8_t DISK[FDS_SIDE_SIZE] = {1,   '*', 'N', 'I', 'N', 'T', 'E', 'N', 'D', 'O',
                                                '-', 'H', 'V', 'C', '*', 1,   'T', 'S', 'T', [56] = 2};
    if (kind < COUNT_OF(HEADERS)) memcpy(rom + 6, HEADERS[kind], sizeof *HEADERS);
    return cartridges[kind] = load_any(kind < COUNT_OF(HEADERS) ? (Span){rom, sizeof rom} : (Span){DISK, sizeof DISK});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 2) return 0;
    unsigned kind = data[0] % (COUNT_OF(HEADERS) + 1);
    Console *console = start_console(cartridge_of_kind(kind));
    Bytes file = {0}, first = {0}, second = {0};
    if (kind < COUNT_OF(HEADERS)) {
        for (unsigned i = 0; i < data[1]; i++) bytes_append(&file, (const uint8_t[KIB(1)]){0}, KIB(1));
        bytes_append(&file, data + 2, size - 2);
    } else {
        file = padded_disk((Span){data + 2, size - 2});
    }
    Error error = {0};
    if (battery_load(console, bytes_span(&file), &(RomWarnings){0}, &error)) {
        REQUIRE(battery_save(console, &first, NULL));
        REQUIRE(battery_load(console, bytes_span(&first), &(RomWarnings){0}, NULL));
        REQUIRE(battery_save(console, &second, NULL));
        REQUIRE(first.size == second.size && memcmp(first.data, second.data, first.size) == 0);
    } else {
        REQUIRE(error.code && *error.detail);
    }
    bytes_free(&file);
    bytes_free(&first);
    bytes_free(&second);
    console_free(console);
    return 0;
}
