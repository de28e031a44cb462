/* A console's memories, seen from outside. Reading has no side effect. */
#pragma once

#include "core/machine/console/console.h"

typedef enum { SPACE_RAM, SPACE_PRG_RAM, SPACE_VRAM, SPACE_OAM, SPACE_PALETTE, SPACE_CHR, SPACE_CPU } MemorySpace;

/* SPACE_CHR is all of the cartridge's CHR RAM, or its CHR ROM where it has none. SPACE_CPU is the 64 KiB bus. */
size_t memory_size(const Console *console, MemorySpace space);

bool memory_read(const Console *console, MemorySpace space, size_t offset, size_t length, uint8_t *out, Error *error);

/* Refuses the whole write if any of it falls outside the space, on ROM or on a register. */
bool memory_write(Console *console, MemorySpace space, size_t offset, Span data, Error *error);

/* One byte of SPACE_CPU. */
uint8_t memory_peek(const Console *console, uint16_t address);
