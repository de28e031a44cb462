/* Explains a ROM file to people: what each bit of its header means, and which parts the file has. */
#pragma once

#include "core/formats/rom/rom.h"

typedef struct {
    uint8_t high, low; /* the bits that it takes, from 7 down to 0 */
    uint8_t value;     /* of those bits, shifted down */
    bool ignored;      /* they mean nothing in this format, and should be zero */
    const char *name;
    char meaning[128];
} HeaderBits;

/* Fills in the bit fields of the header byte at `offset`, highest first, and returns how many there are. */
unsigned header_explain(const Rom *rom, unsigned offset, HeaderBits bits[8]);

/* What that byte is for, in two or three words. */
const char *header_byte_name(const Rom *rom, unsigned offset);

typedef struct {
    const char *name;
    size_t offset, size;
} RomPart;

enum { ROM_MAX_PARTS = 9 };

/* The parts that the file has, in order and without gaps. Returns how many. */
unsigned rom_parts(const Rom *rom, RomPart parts[ROM_MAX_PARTS]);

typedef struct {
    char text[24];
} SizeText;

/* "32 KiB", "2 MiB", "128 bytes". */
SizeText size_text(size_t size);
