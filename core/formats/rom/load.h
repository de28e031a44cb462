/* Loads a ROM file as a cartridge that consoles can run. */
#pragma once

#include "core/formats/rom/rom.h"
#include "core/machine/cart/cartridge.h"

/* The cartridge's id is the file's SHA-256. Free it with cartridge_free. */
Cartridge *cartridge_load(Span file, Error *error);
