/* Warnings about a ROM file that has problems but can still be read. */
#pragma once

#include "core/formats/rom/rom.h"

typedef struct {
    const char *code; /* a string literal in snake_case that programs may rely on */
    char detail[1000];
} RomWarning;

typedef struct {
    RomWarning items[12]; /* more than any single file can produce */
    unsigned count;
} RomWarnings;

void rom_warnings(const Rom *rom, RomWarnings *warnings);

/* Adds a warning that does not come from the file alone, such as a mismatch with the database. */
void rom_warn(RomWarnings *warnings, const char *code, const char *format, ...) __attribute__((format(printf, 3, 4)));
