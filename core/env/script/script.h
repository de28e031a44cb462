/* A scenario's Lua scripts, running for one console during one episode. docs/lua.md is the manual for their authors.
 *
 * A script sees the console's memory and nothing else of the process. It has a budget of memory, and for each frame a
 * budget of steps, which library functions draw on too. A fault or a spent budget is an error with the code
 * "script_error" that names the script and the line; the Script can be used on after it.
 *
 * One thread at a time may use a Script.
 */
#pragma once

#include "core/env/scenario.h"

enum { SCRIPT_STEPS = 1000000, SCRIPT_LONGEST_STRING = 65536 };

typedef struct Script Script;

/* Runs each script from top to bottom. The seed is that of math.random. The scenario must outlive the Script. */
Script *script_new(const Scenario *scenario, Console *console, uint64_t seed, Error *error);
void script_free(Script *script);

/* Calls the scenario's functions after a frame. Each replaces the reward or the ending that it stands for. */
bool script_judge(Script *script, Console *console, float rewards[MAX_PLAYERS], bool *done, Error *error);

/* For running frames a second time without the scripts. script_forget_writes begins a list of what they write to
 * memory, and script_repeat_writes does again what call number `call` (from 0) of script_judge wrote since then. */
void script_forget_writes(Script *script);
void script_repeat_writes(const Script *script, Console *console, unsigned call);
bool script_has_written(const Script *script);

/* The bytes of memory that it holds now, which is more than script_save would write. */
size_t script_footprint(const Script *script);

/* Appends the scripts' variables: globals, locals that functions use, and the tables that these lead to. */
bool script_save(Script *script, Bytes *out, Error *error);

/* Whether this scenario's scripts are those that saved them. Only then can they be loaded. */
bool script_fits(const Scenario *scenario, Span saved);

/* Fails with ERROR_REFUSED if they are damaged. */
Script *script_load(const Scenario *scenario, Span saved, Error *error);

/* An extra is a name that a script has set in `data`, and that data.json does not have. */
typedef struct {
    enum { EXTRA_NOTHING, EXTRA_BOOLEAN, EXTRA_INTEGER, EXTRA_NUMBER } kind;
    int64_t integer; /* also for a boolean */
    double number;
} Extra;

typedef void ExtraVisitor(void *context, const char *name, Extra value);

bool script_visit_extras(Script *script, ExtraVisitor *visit, void *context, Error *error);
bool script_set_extra(Script *script, const char *name, Extra value, Error *error);
