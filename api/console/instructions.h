/* The CPU's registers and a trace of its instructions, as requests ask for them and answers show them. */
#pragma once

#include "api/json/params.h"
#include "api/json/writer.h"
#include "core/machine/cpu/trace.h"

enum { MAX_TRACED = 100000, TRACED_COST = 512 /* bytes of memory for one, with its JSON */ };

typedef struct {
    int64_t limit, from, to;
    int keep_last;
} TraceOptions;

#define TRACE_DEFAULTS ((TraceOptions){.limit = 1000, .to = UINT16_MAX})

extern const char *const TRACE_KEEPS[];

// clang-format off
#define TRACE_PARAMS(options) \
    {PARAM_INT("limit", &(options)->limit, 1, MAX_TRACED), .placeholder = "N", \
     .help = "The most instructions to list."}, \
    {PARAM_CHOICE("keep", &(options)->keep_last, TRACE_KEEPS), .placeholder = "first|last", \
     .help = "Which instructions to list if there are more than the limit."}, \
    {PARAM_INT("from", &(options)->from, 0, UINT16_MAX), .placeholder = "ADDRESS", \
     .help = "List only instructions at or above this address."}, \
    {PARAM_INT("to", &(options)->to, 0, UINT16_MAX), .placeholder = "ADDRESS", \
     .help = "List only instructions at or below this address."}
// clang-format on

/* An empty trace, for console_trace. It lasts until the scope closes. */
Trace *instructions_prepare(const TraceOptions *options, Scope *scope, Error *error);

/* Write members of an object. */
void instructions_write(Json *json, const Trace *trace);
void registers_write(Json *json, Registers registers);
