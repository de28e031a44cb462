/* What the instructions compute, apart from when they touch the bus. */
#pragma once

#include "core/machine/cpu/cpu.h"
#include "core/machine/cpu/opcodes.h"

/* An operation that has read `value`, or that touches only registers. */
void alu_apply(Cpu *cpu, Operation operation, uint8_t value);

/* A read-modify-write operation. Returns the byte to write back. */
uint8_t alu_modify(Cpu *cpu, Operation operation, uint8_t value);
