/* Names for the numeric codes in a NES 2.0 header. Each function returns "reserved" for an unassigned number. */
#pragma once

const char *vs_ppu_name(unsigned type);
const char *vs_hardware_name(unsigned type);
const char *extended_console_name(unsigned type);
const char *expansion_device_name(unsigned type);
