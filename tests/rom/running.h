/* Running a few bytes of 6502 from a file with a chosen header. */
#pragma once

#include "core/formats/rom/load.h"
#include "core/machine/console/memory.h"
#include "tests/rom/images.h"
#include "tests/support/machine.h"

#define PROGRAM(...) ((Span){(const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})})

#define LDA_IMMEDIATE(value) 0xA9, (value)
#define LDA(address) 0xAD, (address)&0xFF, (address) >> 8
#define STA(address) 0x8D, (address)&0xFF, (address) >> 8
#define POKE(address, value) LDA_IMMEDIATE(value), STA(address)
#define COPY(from, to) LDA(from), STA(to)
#define PPU_ADDRESS(address) POKE(0x2006, (address) >> 8), POKE(0x2006, (address)&0xFF)
#define PPU_POKE(address, value) PPU_ADDRESS(address), POKE(0x2007, value)
#define PPU_COPY(from, to) PPU_ADDRESS(from), LDA(0x2007), COPY(0x2007, to)
#define AGAIN 0x4C, 0x00, 0xF0 /* JMP to the start */

enum { NMI_COUNT = 0xFF };

/* Puts the program at $F000 of every 8 KiB bank, with a halt after it and an NMI handler that counts in RAM. The first
 * byte of each PRG bank of 16 KiB and each CHR bank of 8 KiB is its number. */
static inline Bytes file_with(const uint8_t header[12], size_t size, Span program) {
    Bytes file = make_file(header, size);
    Rom rom = parsed(&file);
    uint8_t *prg = file.data + (rom.prg.data - file.data), *chr = prg + rom.prg.size;
    for (size_t bank = 0; bank < rom.prg.size; bank += KIB(8)) {
        uint8_t *code = prg + bank + 0x1000;
        memcpy(code, program.data, program.size);
        memcpy(code + program.size, (uint8_t[]){0x4C, program.size & 0xFF, 0xF0 + (program.size >> 8)}, 3);
        memcpy(code + 0xFF7, (uint8_t[]){0xE6, NMI_COUNT, 0x40, 0xF7, 0xFF, 0x00, 0xF0, 0xF9, 0xFF}, 9);
        prg[bank] = bank / KIB(16);
        /* A table for writes that must agree with the ROM, on boards with bus conflicts. */
        for (unsigned i = 0; i < 256; i++) code[0xE00 + i] = i;
    }
    for (size_t bank = 0; bank < rom.chr.size; bank += KIB(8)) chr[bank] = bank / KIB(8);
    return file;
}

#define LATCH(value) POKE(0xFE00 + (value), value)

/* Takes the file, and unlike machine_open goes by its region. */
static inline Machine machine_new(Bytes file, uint8_t dip_switches) {
    Error error;
    Machine machine = {cartridge_load(bytes_span(&file), &error), NULL};
    bytes_free(&file);
    if (!machine.cartridge) fail_msg("%s", error.detail);
    ConsoleOptions options = console_defaults(machine.cartridge);
    options.dip_switches = dip_switches;
    machine.console = console_new(machine.cartridge, &options, &error);
    if (!machine.console) fail_msg("%s", error.detail);
    return machine;
}

/* Returns the console's RAM. */
static inline const uint8_t *run(Machine machine, unsigned frames, Input input) {
    while (frames--) console_run_frame(machine.console, input, true);
    return console_ram(machine.console);
}
