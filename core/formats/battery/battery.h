/* A game's saves as the file that other emulators and flash carts keep.
 *
 *   battery RAM, EEPROM   the bytes of PRG NVRAM, of the mapper's own RAM if it keeps that, and of CHR NVRAM
 *   flash                 the whole PRG ROM, as the game has rewritten it
 *   disk                  every side, as an .fds image without a header
 */
#pragma once

#include "core/formats/rom/warnings.h"
#include "core/machine/console/console.h"

/* Both fail with the code "no_battery" for a game that keeps nothing. */
bool battery_save(const Console *console, Bytes *out, Error *error);

/* Also takes a file that is padded or mirrored to a larger size. It adds a warning if it has to leave out other data,
 * or if the file fills only part of the memory. A running game sees the new bytes at once. */
bool battery_load(Console *console, Span file, RomWarnings *warnings, Error *error);
