#include "core/machine/cpu/trace.h"

#include <stdio.h>

#include "core/machine/console/machine.h"
#include "core/machine/console/memory.h"
#include "core/machine/cpu/opcodes.h"

/* Three letters for each Operation, in its order. */
static const char MNEMONICS[] = "LDALDXLDYORAANDEORADCSBCCMPCPXCPYBITNOPLAXLAEANCASRARRANELXAAXS"
                                "STASTXSTYSAX"
                                "SHASHSSHXSHY"
                                "ASLLSRROLRORINCDECSLOSRERLARRAISCDCP"
                                "TAXTAYTXATYATSXTXSINXINYDEXDEYCLCSECCLISEICLVCLDSED"
                                "BPLBMIBVCBVSBCCBCSBNEBEQPHAPHPPLAPLPJMPJSRRTSRTIBRKJAM";
_Static_assert(sizeof MNEMONICS - 1 == 3 * OPERATIONS, "each operation has a mnemonic");

/* What stands before and after the operand. */
static const char *const SYNTAX[][2] = {
    [IMP] = {"", ""},     [IMM] = {" #$", ""},    [ZPG] = {" $", ""},     [ZPX] = {" $", ",X"},
    [ZPY] = {" $", ",Y"}, [IZX] = {" ($", ",X)"}, [IZY] = {" ($", "),Y"}, [REL] = {" $", ""},
    [ABS] = {" $", ""},   [ABX] = {" $", ",X"},   [ABY] = {" $", ",Y"},   [IND] = {" ($", ")"},
};

Registers console_registers(const Console *c) {
    const Cpu *cpu = &c->cpu;
    return (Registers){cpu->pc, cpu->a, cpu->x, cpu->y, cpu->s, cpu->p | FLAG_U, cpu->cycle, c->ppu.line, c->ppu.dot};
}

void console_trace(Console *c, Trace *trace) {
    c->trace = trace;
}

void trace_instruction(Console *c) {
    Trace *trace = c->trace;
    uint16_t pc = c->cpu.pc;
    if (pc < trace->from || pc > trace->to) return;
    uint64_t index = trace->seen++;
    if (index == trace->limit && !trace->keep_last) {
        c->trace = NULL; /* the fast paths can take over again */
        return;
    }
    ppu_run_background(c, timing_dots(&c->timing, c->cpu.cycle - 1, PHASE_END));
    Instruction *instruction = &trace->room[index % trace->limit];
    *instruction = (Instruction){console_registers(c), c->frame + 1, .length = 1};
    for (unsigned i = 0; i < instruction->length; i++) {
        instruction->bytes[i] = memory_peek(c, pc + i);
        instruction->length = mode_length(OPCODES[instruction->bytes[0]].mode);
    }
}

size_t trace_count(const Trace *trace) {
    return trace->seen < trace->limit ? trace->seen : trace->limit;
}

const Instruction *trace_at(const Trace *trace, size_t index) {
    uint64_t oldest = trace->keep_last ? trace->seen - trace_count(trace) : 0;
    return &trace->room[(oldest + index) % trace->limit];
}

Disassembly disassemble(const Instruction *instruction) {
    Opcode opcode = OPCODES[instruction->bytes[0]];
    uint16_t operand = read_le(instruction->bytes + 1, instruction->length - 1);
    int digits = 2 * (instruction->length - 1);
    if (opcode.mode == REL) {
        operand = instruction->registers.pc + instruction->length + (int8_t)operand;
        digits = 4;
    }
    Disassembly line;
    snprintf(line.text, sizeof line.text, "%.3s%.3s%.*X%.3s", MNEMONICS + 3 * (size_t)opcode.operation,
             SYNTAX[opcode.mode][0], digits & 7, operand, SYNTAX[opcode.mode][1]);
    return line;
}
