/* The parts of scenario.json that are about Lua. The daemon reads no files, so a script comes with its text. */
#pragma once

#include "api/json/params.h"
#include "core/env/scenario.h"

enum { SCRIPT_MEMORY_LEAST = 1 << 17, SCRIPT_MEMORY_USUAL = 1 << 20, SCRIPT_MEMORY_MOST = 1 << 22 };

/* `scripts`, into a Scripts. What it keeps lasts as long as the value's scope. */
ParamReader param_scripts;

/* A `script`, such as "lua:reward", into the function's name. */
ParamReader param_script_function;

/* Checks that the functions have scripts to be in, and copies all text into `keep`. */
bool scripts_keep(Scripts *scripts, Scope *keep, Error *error);

void scripts_show_table(ParamProbe *probe);
