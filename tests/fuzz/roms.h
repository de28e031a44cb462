/* What the targets for disks, UNIF files and saves have in common. */
#pragma once

#include "api/roms/description.h"
#include "core/formats/rom/fds.h"
#include "core/formats/rom/load.h"
#include "core/machine/console/console.h"
#include "tests/fuzz/fuzz.h"

static inline bool parse_and_describe(Rom *rom, Span file) {
    Error error = {0};
    if (!rom_parse(rom, file, &error)) {
        REQUIRE(error.code && *error.detail);
        return false;
    }
    REQUIRE(rom->head.size + rom->body.size + rom->extra.size == file.size);
    RomDescription description;
    description_init(&description, &(Prepared){.rom = *rom}, NULL, NULL, NULL);
    Bytes text = {0};
    Json json = {.out = &text};
    json_object(&json, NULL);
    description_write(&description, &json);
    bytes_free(&text);
    return true;
}

/* Fills the file up with zeros to whole sides, which keeps the inputs small. */
static inline Bytes padded_disk(Span start) {
    Bytes file = {0};
    bytes_append(&file, start.data, start.size);
    size_t header = start.size && start.data[0] == 'F' ? ROM_HEADER_SIZE : 0;
    static const uint8_t ZEROS[FDS_SIDE_SIZE + ROM_HEADER_SIZE];
    size_t sides = file.size > header ? (file.size - header + FDS_SIDE_SIZE - 1) / FDS_SIDE_SIZE : 1;
    bytes_append(&file, ZEROS, header + sides * FDS_SIDE_SIZE - file.size);
    return file;
}

/* A disk gets a BIOS that only waits. */
static inline Cartridge *load_any(Span file) {
    static const uint8_t BIOS[KIB(8)] = {0x4C, 0x00, 0xE0, [0x1FFB] = 0xE0, [0x1FFD] = 0xE0, [0x1FFF] = 0xE0};
    Cartridge *cartridge = cartridge_load_with_bios(file, (Span){BIOS, sizeof BIOS}, NULL);
    REQUIRE(cartridge);
    return cartridge;
}

static inline Console *start_console(const Cartridge *cartridge) {
    ConsoleOptions options = console_defaults(cartridge);
    Console *console = console_new(cartridge, &options, NULL);
    REQUIRE(console);
    return console;
}
