#include "api/work/owned.h"

static void release_cartridge(void *cartridge) {
    cartridge_free(cartridge);
}

static void release_console(void *console) {
    console_free(console);
}

Cartridge *scope_cartridge(Scope *scope, Cartridge *cartridge, Error *error) {
    return scope_own(scope, cartridge, release_cartridge, error);
}

Console *scope_console(Scope *scope, Console *console, Error *error) {
    return scope_own(scope, console, release_console, error);
}
