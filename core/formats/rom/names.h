/* What NES 2.0's numbered lists stand for. Each gives "reserved" for a number that has no meaning yet. */
#pragma once

const char *vs_ppu_name(unsigned type);
const char *vs_hardware_name(unsigned type);
const char *extended_console_name(unsigned type);
const char *expansion_device_name(unsigned type);
