/* Another emulator, loaded through the libretro interface, to be timed beside famid. One at a time. */
#pragma once

#include "core/machine/console/console.h"

/* False if the core cannot be loaded or refuses the ROM. It runs in NTSC, draws every frame, and is told that no
 * sound is wanted. */
bool peer_open(const char *library, const char *rom_path, Span rom);
void peer_run_frame(Input input);
void peer_close(void);
