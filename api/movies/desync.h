/* The search for a desync, as the daemon and `famid movie desync` both offer it. */
#pragma once

#include "api/verifications/trial.h"
#include "core/replay/desync.h"

/* Reads addresses and ranges such as "0x10,0x200-0x2ff" into a DesyncSearch. */
ParamReader param_ignore;

enum { MAX_DUMP_OFFSET = 1000 };

// clang-format off
#define DESYNC_PARAMS(search) \
    {PARAM("ignore", param_ignore, DesyncSearch, search), .like = param_text, .placeholder = "ADDRESSES", \
     .help = "Addresses to leave out besides the stack, such as 0x10,0x200-0x2ff."}, \
    {PARAM_INT("offset", &(search)->offset, -MAX_DUMP_OFFSET, MAX_DUMP_OFFSET), .placeholder = "N", \
     .help = "A number to add to the dump's frames, if the emulator counts them from another."}
// clang-format on

/* Sets the search's dump from a file, which may be compressed, and may expand to `limit` bytes. */
bool desync_open_dump(DesyncSearch *search, Span file, size_t limit, Scope *scope, Error *error);

/* Writes the members of an object. */
void desync_describe(Json *json, const Desync *desync);

/* A list of the addresses that differ, with `expected` and `actual` under these keys. */
void desync_describe_ram(Json *json, const char *key, const RamDifference *ram, const char *expected,
                         const char *actual);

/* The Lua script that dumps the RAM of "fceux", "bizhawk" or "mesen". */
bool desync_script(const char *emulator, Span *script, Error *error);
