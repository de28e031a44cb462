/* What is odd about a file that was accepted all the same. */
#pragma once

#include "core/rom/rom.h"

typedef struct {
    const char *code; /* a string literal in snake_case that programs may rely on */
    char detail[400];
} RomWarning;

typedef struct {
    RomWarning items[10]; /* more than there are kinds */
    unsigned count;
} RomWarnings;

void rom_warnings(const Rom *rom, RomWarnings *warnings);
