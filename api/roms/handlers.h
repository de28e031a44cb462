/* The handlers that routes.c lists and its neighbours define. */
#pragma once

#include "api/http/call.h"
#include "api/roms/description.h"

#define PARAM_ROM_NAME(out) PARAM_TEXT("name", out), .max = 1024, .help = "Any text of up to 1,024 bytes."

#define PARAM_STORED_HEADER(recipe)                                                                                   \
    PARAM_CHOICE("header", &(recipe)->header, HEADER_CHOICES),                                                        \
        .schema = "{\"enum\":[\"original\",\"ines\",\"nes2\",\"database\",\"database_ines\"]}",                       \
        .help = "`ines` and `nes2` write a clean header. `database` takes the one that the --romdb database has for " \
                "this dump, and `database_ines` writes that as plain iNES."

/* Refuses a recipe whose result would have no header. */
bool check_stored_header(const Recipe *recipe, Error *error);

/* Reads a request's patch, which may be in an archive, and reserves the memory to apply it to a ROM of that size. */
bool read_patch(Call *call, Span file, const char *entry, size_t rom_size, Patch *patch, Error *error);

/* "Game.nes" and "Translation.ips" make "Game (Translation).nes". `patch_name` may be NULL. */
const char *patched_name(const RomDescription *original, const char *patch_name, Scope *scope, Error *error);

Handler upload_archive;                     /* import.c */
Handler upload_rom, convert_rom, patch_rom; /* upload.c */
Handler list_roms;                          /* list.c */
Handler get_rom_screenshot, get_rom_tiles;  /* pictures.c */
