/* Stored ROMs, ready to run. One is in memory only while something holds it, and then once, however many do. */
#pragma once

#include "api/json/params.h"
#include "api/store/store.h"
#include "core/machine/cart/cartridge.h"

enum { ROM_ID_SIZE = 65 };

typedef struct RomCache RomCache;

typedef struct {
    char id[ROM_ID_SIZE];
    Cartridge *cartridge;
} HeldRom;

RomCache *rom_cache_new(Store *store, Budget *memory, Span fds_bios, Error *error);
void rom_cache_free(RomCache *cache);

/* The stored file and, if `name` is not NULL, its name. Both last until the scope closes. */
bool rom_cache_file(RomCache *cache, const char *id, Span *file, const char **name, Scope *scope, Error *error);

/* A ROM ready to run, which cannot be deleted until each hold is released. ERROR_REFUSED if its board does not run. */
HeldRom *rom_cache_hold(RomCache *cache, const char *id, Error *error);
HeldRom *rom_cache_hold_again(HeldRom *rom);

/* Takes a HeldRom or NULL, in the form that scope_own wants. */
void rom_cache_release(void *rom);

/* ERROR_CONFLICT while the ROM is held, or a stored row refers to it. */
bool rom_cache_delete(RomCache *cache, const char *id, Error *error);

/* Fails with the error for an id that is not there. */
bool rom_cache_missing(const char *id, Error *error);

/* For a list's filter, where a misspelt id would otherwise pass as one that matches nothing. */
#define PARAM_ROM_ID(name, out) \
    PARAM(name, param_rom_id, const char *, out), .named = "RomId", .help = "Only this ROM's."
ParamReader param_rom_id;
