/* UNIF's board names, and the NES 2.0 values that each stands for. */
#pragma once

#include "core/machine/cart/rom_header.h"

/* Sets the mapper, the RAM sizes and any mirroring that the board fixes, in a header that has its ROM sizes, battery
 * and the file's own mirroring already. Returns false for a name that is not known.
 *
 * Letter case, spaces around the name, a prefix ("NES-", "UNL-") and a suffix ("-256", "-02") make no difference. */
bool unif_board_apply(Span name, RomHeader *header);
