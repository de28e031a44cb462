/* A ROM made ready to run: its bytes and the tables derived from them. It never changes, so any number of consoles
 * on any threads share one. It must outlive them. */
#pragma once

#include "core/rom/rom.h"

typedef struct Cartridge Cartridge;

/* Whether cartridge_new would take a ROM with this header; if not, the error says why. */
bool cartridge_supported(const RomHeader *header, Error *error);

/* Copies what it needs from the file. */
Cartridge *cartridge_new(Span file, Error *error);
void cartridge_free(Cartridge *cartridge);

const RomHeader *cartridge_header(const Cartridge *cartridge);

/* The bytes of memory that it holds. */
size_t cartridge_footprint(const Cartridge *cartridge);
