/* The handlers that routes.c lists and its neighbours define. */
#pragma once

#include "api/http/call.h"
#include "api/roms/description.h"

#define PARAM_ROM_NAME(out) PARAM_TEXT("name", out), .max = 1024, .help = "Any text of up to 1,024 bytes."

Handler upload_rom, upload_archive, convert_rom; /* upload.c */
Handler list_roms;                               /* list.c */
Handler get_rom_screenshot, get_rom_tiles;       /* pictures.c */
