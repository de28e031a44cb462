/* Small programs that play the sound chips, as cartridges and as NSF files. */
#pragma once

#include "core/base/bytes.h"

typedef struct {
    uint16_t address;
    uint8_t value;
} Write;

/* The two arguments for a list of writes. */
#define WRITES(...) (Write[]){__VA_ARGS__}, sizeof((Write[]){__VA_ARGS__}) / sizeof(Write)

/* In place of an address, and no register: waits for about `value` hundredths of a second on NTSC. */
enum { PAUSE = 0x4009 };

/* Appends the 6502 code that makes the writes. */
void append_writes(Bytes *code, const Write *writes, size_t count);

/* A NES 2.0 file with 8 KiB of PRG ROM and of PRG RAM. It runs the code at $E000, and then waits. */
Bytes tune_cartridge(unsigned mapper, unsigned submapper, Span code);

/* An NSF of three tracks for NTSC and PAL, at the usual rates, with `init` at $8000 and `play` after it. An RTS ends
 * each. `chips` is the header's byte. */
Bytes tune_nsf(uint8_t chips, Span init, Span play);

/* Offsets in an NSF's header. */
enum { NSF_AT_VERSION = 5, NSF_AT_TRACKS, NSF_AT_FIRST_TRACK, NSF_AT_LOAD, NSF_AT_INIT = 0x0A, NSF_AT_PLAY = 0x0C };
enum { NSF_AT_NTSC_PERIOD = 0x6E, NSF_AT_BANKS = 0x70, NSF_AT_PAL_PERIOD = 0x78, NSF_AT_REGION = 0x7A, NSF_AT_CHIPS };
enum { NSF_AT_FEATURES = 0x7C, NSF_AT_PROGRAM_SIZE, NSF_AT_PROGRAM = 0x80 };

#define CODE(...) ((Span){(const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})})
#define NO_CODE CODE(0xEA)
