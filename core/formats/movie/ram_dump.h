/* Reads the RAM dumps that famid's Lua scripts write from other emulators. A dump is text:
 *
 *     famid-ram-dump 1 fceux
 *     1 000:00ff00ff...
 *     2
 *     3 010:0a7f 1fd:80
 *
 * After the first line, each is a frame's number and the runs of bytes that have changed since the line before, as an
 * address and the bytes, in hexadecimal. The first frame gives all of the RAM.
 */
#pragma once

#include "core/formats/movie/lines.h"
#include "core/machine/console/console.h"

typedef struct {
    Lines lines;
    uint64_t frame; /* of the line last read */
    uint8_t ram[RAM_SIZE];
    bool started, ended;
} RamDump;

/* `text` is borrowed. */
bool ram_dump_open(RamDump *dump, Span text, Error *error);

/* Moves on to the next frame, or sets `ended`. A last line that was cut off as it was written is left out. */
bool ram_dump_next(RamDump *dump, Error *error);
