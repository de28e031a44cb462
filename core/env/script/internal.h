/* What the files of this folder share. Every function here that takes a lua_State may raise a Lua error, and so must
 * be called under script_run. */
#pragma once

#include <lauxlib.h>
#include <lua.h>

#include "core/env/script/script.h"

/* Places in Lua's registry, after those that Lua uses. */
enum {
    SLOT_THREAD = LUA_RIDX_LAST + 2,
    SLOT_EXTRAS,    /* the extras, by name */
    SLOT_NAMES,     /* each built-in function and object with its name, both ways */
    SLOT_FUNCTIONS, /* each function that the scripts had once they were loaded with its number, both ways */
};

/* So many bytes of a string cost one step to handle. */
enum { BYTES_PER_STEP = 16 };

typedef enum { WITHIN_BUDGET, PAST_STEPS, PAST_TIME } Overrun;

struct Script {
    const Scenario *scenario;
    Console *console; /* of the call in progress */
    lua_State *main;
    lua_State *thread; /* runs everything, since a thread keeps its call stack after an error; NULL after one */

    size_t memory, memory_limit;
    bool string_too_long;
    uint64_t steps, next_clock_check, deadline;
    Overrun overrun;

    uint64_t seed, random;
    uint64_t frame; /* calls of script_judge in this episode */

    /* To load saved variables, the scripts first run from top to bottom again. So that they do just what they did,
     * they are given the numbers that they read from memory the first time. */
    enum { PLAYING, LOADING, RELOADING } phase;
    Bytes first_reads;
    size_t first_reads_used;

    Bytes writes;
    unsigned call;
};

static inline Script *script_of(lua_State *L) {
    return *(Script **)lua_getextraspace(L);
}

/* budget.c */

/* Opens an empty Lua state within the scenario's limits. */
bool script_open(Script *script, Error *error);

/* Calls `body` with a fresh budget of steps, and `argument` as a light userdata. */
bool script_run(Script *script, lua_CFunction body, void *argument, Error *error);

/* Takes steps from the budget, and raises an error if it is spent. */
void script_spend(lua_State *L, uint64_t steps);

/* script.c: a Script whose libraries are open and whose scripts have not run, and the body that runs them. */
Script *script_allocate(const Scenario *scenario, uint64_t seed, Error *error);
int script_run_sources(lua_State *L);

/* library.c: sets the globals that every script starts with. */
void script_open_library(lua_State *L);

/* library.c: setmetatable for the table at that index and the value on top, which it pops. */
void script_set_metatable(lua_State *L, int index);

/* library.c: replaces a function of the table on top by `wrapper`, which finishes with script_call_wrapped. */
void script_wrap(lua_State *L, const char *name, lua_CFunction wrapper);
int script_call_wrapped(lua_State *L);

/* strings.c, tables.c and numbers.c: each turns Lua's library, which is on top, into the one that scripts get. */
void script_adapt_strings(lua_State *L);
void script_adapt_tables(lua_State *L);
void script_adapt_numbers(lua_State *L);

/* strings.c: pushes what tostring gives. */
void script_push_text(lua_State *L, int index);

/* numbers.c: drops the fraction of a number at that index, as Lua 5.1 does where it wants an integer. */
void script_truncate(lua_State *L, int index);

/* pattern.c: spends what matching will cost, before Lua's own matcher runs. Returns the number of matches. */
size_t script_spend_on_pattern(lua_State *L, Span subject, size_t place, Span pattern, bool may_anchor,
                               size_t most_matches);

/* order.c: pushes a list of a table's keys in the order of pairs, and returns its length. */
lua_Integer script_push_keys(lua_State *L, int index);
int script_pairs(lua_State *L);
int script_next(lua_State *L);

/* data.c: sets the globals `data` and `scenario`. */
void script_open_data(lua_State *L);

/* save.c: fill in SLOT_NAMES before the scripts run, and SLOT_FUNCTIONS after. */
void script_name_builtins(lua_State *L);
void script_number_functions(lua_State *L);
