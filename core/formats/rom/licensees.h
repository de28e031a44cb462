/* The companies behind Nintendo's licensee codes, by which a disk names its maker. */
#pragma once

#include <stdint.h>

/* NULL for 0, which unlicensed disks have, and for a code that is not known. */
const char *licensee_name(uint8_t code);
