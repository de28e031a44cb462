/* Stored ROMs, ready to run. One is in memory only while something holds it, and then once, however many do. */
#pragma once

#include "api/json/params.h"
#include "api/store/store.h"
#include "core/machine/cart/cartridge.h"

enum { ROM_ID_SIZE = 65 };

typedef struct Library Library;

typedef struct {
    char id[ROM_ID_SIZE];
    Cartridge *cartridge;
} HeldRom;

Library *library_new(Store *store, Budget *memory, Error *error);
void library_free(Library *library);

/* The stored file and, if `name` is not NULL, its name. Both last until the scope closes. */
bool library_file(Library *library, const char *id, Span *file, const char **name, Scope *scope, Error *error);

/* A ROM ready to run, which cannot be deleted until each hold is released. ERROR_REFUSED if its board does not run. */
HeldRom *library_hold(Library *library, const char *id, Error *error);
HeldRom *library_hold_again(HeldRom *rom);

/* Takes a HeldRom or NULL, in the form that scope_own wants. */
void library_release(void *rom);

/* ERROR_CONFLICT while the ROM is held, or a stored row refers to it. */
bool library_delete(Library *library, const char *id, Error *error);

/* Fails with the error for an id that is not there. */
bool library_missing(const char *id, Error *error);

/* For a list's filter, where a misspelt id would otherwise pass as one that matches nothing. */
#define PARAM_ROM_ID(name, out) PARAM(name, param_rom_id, const char *, out)
ParamReader param_rom_id;
