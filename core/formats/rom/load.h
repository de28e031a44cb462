/* From a ROM file to a cartridge that consoles can run. */
#pragma once

#include "core/formats/rom/rom.h"
#include "core/machine/cart/cartridge.h"

/* The cartridge's id is the file's SHA-256. Free it with cartridge_free. Only a disk needs `fds_bios`, which comes from
 * fds_find_bios and may be empty. */
Cartridge *cartridge_load_with_bios(Span file, Span fds_bios, Error *error);

static inline Cartridge *cartridge_load(Span file, Error *error) {
    return cartridge_load_with_bios(file, (Span){0}, error);
}
