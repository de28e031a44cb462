/* What is odd about a file that was accepted all the same. */
#pragma once

#include "core/formats/rom/rom.h"

typedef struct {
    const char *code; /* a string literal in snake_case that programs may rely on */
    char detail[1000];
} RomWarning;

typedef struct {
    RomWarning items[12]; /* more than one file can have */
    unsigned count;
} RomWarnings;

void rom_warnings(const Rom *rom, RomWarnings *warnings);

/* Adds one that the file alone does not show. */
void rom_warn(RomWarnings *warnings, const char *code, const char *format, ...) __attribute__((format(printf, 3, 4)));
