/* scope_own for the core's two large things. Each takes what a `_new` function returned, NULL included. */
#pragma once

#include "api/work/scope.h"
#include "core/machine/console/console.h"

Cartridge *scope_cartridge(Scope *scope, Cartridge *cartridge, Error *error);
Console *scope_console(Scope *scope, Console *console, Error *error);
