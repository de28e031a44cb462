#include "api/console/instructions.h"

const char *const TRACE_KEEPS[] = {"first", "last", NULL};

Trace *instructions_prepare(const TraceOptions *options, Scope *scope, Error *error) {
    if (options->from > options->to) {
        error_format(error, ERROR_INVALID, "invalid_value", "The trace's from must not be above its to.");
        return NULL;
    }
    Trace *trace = scope_alloc(scope, sizeof *trace, error);
    Instruction *room = trace ? scope_alloc(scope, options->limit * sizeof *room, error) : NULL;
    if (!room) return NULL;
    *trace = (Trace){room, options->limit, options->keep_last, options->from, options->to, 0};
    return trace;
}

void registers_write(Json *json, Registers registers) {
    json_uint(json, "pc", registers.pc);
    json_uint(json, "a", registers.a);
    json_uint(json, "x", registers.x);
    json_uint(json, "y", registers.y);
    json_uint(json, "s", registers.s);
    json_uint(json, "p", registers.p);
    json_uint(json, "cycle", registers.cycle);
    json_uint(json, "scanline", registers.scanline);
    json_uint(json, "dot", registers.dot);
}

void instructions_write(Json *json, const Trace *trace) {
    json_array(json, "instructions");
    for (size_t i = 0; i < trace_count(trace); i++) {
        const Instruction *instruction = trace_at(trace, i);
        json_object(json, NULL);
        json_uint(json, "frame", instruction->frame);
        json_text(json, "text", disassemble(instruction).text);
        json_hex(json, "bytes", instruction->bytes, instruction->length);
        registers_write(json, instruction->registers);
        json_end(json);
    }
    json_end(json);
    json_bool(json, "instructions_truncated", trace->seen > trace->limit);
}
