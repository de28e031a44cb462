/* A ROM made ready to run: its bytes and the tables derived from them. It never changes, so any number of consoles
 * on any threads share one. It must outlive them. */
#pragma once

#include "core/base/error.h"
#include "core/machine/cart/rom_header.h"
#include "core/machine/ports/input.h"

typedef struct Cartridge Cartridge;

/* Whether cartridge_new would take a ROM with this header; if not, the error says why. */
bool cartridge_supported(const RomHeader *header, Error *error);

enum { CARTRIDGE_ID_SIZE = 32 };

typedef struct {
    RomHeader header;
    Span prg, chr, trainer;
    uint8_t id[CARTRIDGE_ID_SIZE]; /* tells it from every other cartridge; a state loads only into its own */
} CartridgeParts;

/* Copies what it needs from the parts. To start from a file, see formats/rom/load.h. */
Cartridge *cartridge_new(const CartridgeParts *parts, Error *error);
void cartridge_free(Cartridge *cartridge);

const RomHeader *cartridge_header(const Cartridge *cartridge);

/* Refuses inputs that put in a disk side which the game does not have. */
bool cartridge_check_inputs(const Cartridge *cartridge, const Input *inputs, size_t count, Error *error);

/* The bytes of memory that it holds. */
size_t cartridge_footprint(const Cartridge *cartridge);
