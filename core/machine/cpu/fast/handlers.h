/* The body of interpreter.c: each handler is one form of operand around one operation.
 *
 * `left` counts down the cycles in which an instruction may still start, and ends the run when it borrows.
 * N and Z are kept as the last result, in `nz`: Z if its low byte is zero, N if bit 7 or 8 is set.
 */
#pragma once

// clang-format off
#define RAM (c->ram)
#define PC (((uintptr_t)op - origin) / sizeof(Op))
#define PAGE(table, at) (c->slot.table[(at) / CPU_PAGE])
#define PUSH(byte) (RAM[STACK_PAGE + cpu->s--] = (byte))
#define STACKED(depth) RAM[STACK_PAGE + (uint8_t)(cpu->s + (depth))]
#define POINTER(at) (RAM[(uint8_t)(at)] | RAM[(uint8_t)((at) + 1)] << 8)
#define FIXED_POINTER word_at(RAM + op->operand) /* never the one at $FF, which wraps */
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define LEAVE_IF(condition) if (UNLIKELY(condition)) goto leave

#define UNPACK_FLAGS(p) (carry = (p) & FLAG_C, overflow = (p) << 1, nz = (~(p) & FLAG_Z) | ((p) & FLAG_N) << 1)
#define PACKED_FLAGS \
    ((cpu->p & (FLAG_I | FLAG_D)) | carry | (overflow >> 1 & FLAG_V) | (nz & 0xFF ? 0 : FLAG_Z) | (nz & 0x180 ? FLAG_N : 0))

#define SPEND(cycles) LEAVE_IF(__builtin_sub_overflow(left, (uint64_t)(cycles), &left))

/* Left to itself, a compiler keeps some of these in memory, and which ones changes with every edit. */
#define KEEP_IN_REGISTERS __asm__("" :: "r"(a), "r"(x), "r"(y), "r"(nz), "r"(carry), "r"(left), "r"(op), "r"(c), "r"(labels))

/* A processor remembers far more conditional branches than targets of indirect jumps, and a frame has more targets than
 * it can hold. So a branch chooses between two jumps, each with half of them. After a jump of the 6502's, where more
 * handlers can follow, there are four. The `asm` keeps them apart. */
#define ONE_WAY(way) { const void *to = labels[handler]; __asm__ volatile("" : "+r"(to) : "i"(way)); goto *to; }
#define TWO_WAYS(way) { if (handler & 2) ONE_WAY(way) else ONE_WAY((way) + 1) }
#define FOUR_WAYS(way) { if (handler & 1) TWO_WAYS(way) else TWO_WAYS((way) + 2) }
#if defined __OPTIMIZE__ && !defined __clang__
#define DISPATCH_BY(WAYS) do { KEEP_IN_REGISTERS; size_t handler = op->handler; WAYS(0) } while (0)
#else /* Clang would take minutes over so many jumps. */
#define DISPATCH_BY(WAYS) do { goto *labels[op->handler]; } while (0)
#endif
#define DISPATCH DISPATCH_BY(TWO_WAYS)
#define NEXT(length, cycles) do { op += (length); SPEND(cycles); if (FOLLOWED) goto go_on; DISPATCH; } while (0)

/* A jump first finds the origin of its target, in `address`, and leaves if no memory is there. */
#define FINDS_CODE ((address = c->slot.code[pc / CODE_PAGE]) || PAGE(cpu_read, pc))
#define AIM(target) pc = (target); LEAVE_IF(!FINDS_CODE)
#define JUMP(cycles) do { \
        if (UNLIKELY(!address)) { left -= (cycles); goto live_at_pc; } \
        origin = address; op = (const Op *)(address + pc * sizeof(Op)); SPEND(cycles); DISPATCH_BY(FOUR_WAYS); \
    } while (0)

/* Operations on `value`. */
#define DO_LDA nz = a = value
#define DO_LDX nz = x = value
#define DO_LDY nz = y = value
#define DO_ORA nz = a |= value
#define DO_AND nz = a &= value
#define DO_EOR nz = a ^= value
#define DO_ADC nz = a + value + carry, overflow = (a ^ nz) & (value ^ nz), carry = nz >> 8, nz = a = (uint8_t)nz
#define DO_SBC value ^= 0xFF, DO_ADC
#define COMPARE(reg) carry = (reg) >= value, nz = (uint8_t)((reg) - value)
#define DO_CMP COMPARE(a)
#define DO_CPX COMPARE(x)
#define DO_CPY COMPARE(y)
#define DO_BIT overflow = value << 1, nz = (a & value) | (value & 0x80) << 1
#define DO_LAX nz = a = x = value
#define DO_AXS COMPARE(a & x), x = nz
#define DO_NOP (void)value
#define DO_STA value = a
#define DO_STX value = x
#define DO_STY value = y
#define DO_SAX value = a & x
#define DO_ASL carry = value >> 7, nz = (uint8_t)(value << 1)
#define DO_LSR carry = value & 1, nz = value >> 1
#define DO_ROL nz = (uint8_t)(value << 1 | carry), carry = value >> 7
#define DO_ROR nz = value >> 1 | carry << 7, carry = value & 1
#define DO_INC nz = (uint8_t)(value + 1)
#define DO_DEC nz = (uint8_t)(value - 1)

/* Operands in RAM: the cell, the instruction's length, and a plain read's cycles. */
#define IN_ZPG(use, name) use(name, RAM[op->operand], 2, 3)
#define IN_ZPX(use, name) use(name, RAM[(uint8_t)(op->operand + x)], 2, 4)
#define IN_ZPY(use, name) use(name, RAM[(uint8_t)(op->operand + y)], 2, 4)
#define IN_ABS(use, name) use(name, RAM[op->operand], 3, 4)
#define READ(name, cell, length, cycles) value = (cell); DO_##name; NEXT(length, cycles)
#define WRITE(name, cell, length, cycles) DO_##name; (cell) = value; NEXT(length, cycles)
#define MODIFY(name, cell, length, cycles) \
    { uint8_t *at = &(cell); value = *at; DO_##name; *at = nz; } NEXT(length, (cycles) + 2)

/* Indexing: `address`, and in `value` the address before it. Where the low byte carries, the CPU first reads from the
 * page of `value`, and takes a cycle more. */
#define INDEX(base, index) value = (base), address = (uint16_t)(value + (index))
#define CARRIED ((value ^ address) >> 8 & 1)
#define MAPPED(table) PAGE(table, address)[address % CPU_PAGE]

#define READ_IMP(name) NEXT(1, 2)
#define READ_IMM(name) READ(name, op->operand, 2, 2)
#define READ_ZPG(name) IN_ZPG(READ, name)
#define READ_ZPX(name) IN_ZPX(READ, name)
#define READ_ZPY(name) IN_ZPY(READ, name)
#define READ_ABS(name) IN_ABS(READ, name)
#define READ_IN_RAM(name, index) address = op->operand; READ(name, RAM[address + (index)], 3, 4 + (((address & 0xFF) + (index)) >> 8))
#define READ_ABX(name) READ_IN_RAM(name, x)
#define READ_ABY(name) READ_IN_RAM(name, y)
#define READ_INDEXED(name, length, cycles, otherwise) \
    if (UNLIKELY(!PAGE(cpu_read, address))) { otherwise; } \
    LEAVE_IF(!PAGE(cpu_read, value)); { size_t carried = CARRIED; READ(name, MAPPED(cpu_read), length, (cycles) + carried); }
#define READ_DEVICE(name) \
    if ((address | 1) == 0x4017) { cpu->cycle = end - left + 3; READ(name, ports_read(c, address & 1, op->operand >> 8), 3, 4); } \
    left -= 4; cpu->cycle = end - left - 1; value = read_device(c, address, op->operand); DO_##name; goto device_done
#define READ_ABS_PAGED(name) address = op->operand; if (UNLIKELY(!PAGE(cpu_read, address))) { READ_DEVICE(name); } \
    READ(name, MAPPED(cpu_read), 3, 4)
#define READ_ABX_PAGED(name) INDEX(op->operand, x); READ_INDEXED(name, 3, 4, LEAVE_IF(CARRIED); READ_DEVICE(name))
#define READ_ABY_PAGED(name) INDEX(op->operand, y); READ_INDEXED(name, 3, 4, LEAVE_IF(CARRIED); READ_DEVICE(name))
#define READ_IZY(name) INDEX(FIXED_POINTER, y); READ_INDEXED(name, 2, 5, goto leave)
#define READ_IZX(name) address = POINTER(op->operand + x); LEAVE_IF(!PAGE(cpu_read, address)); READ(name, MAPPED(cpu_read), 2, 6)

#define WRITE_ZPG(name) IN_ZPG(WRITE, name)
#define WRITE_ZPX(name) IN_ZPX(WRITE, name)
#define WRITE_ZPY(name) IN_ZPY(WRITE, name)
#define WRITE_ABS(name) IN_ABS(WRITE, name)
#define WRITE_ABX(name) WRITE(name, RAM[op->operand + x], 3, 5)
#define WRITE_ABY(name) WRITE(name, RAM[op->operand + y], 3, 5)
#define WRITE_PAGED(name, cycles) \
    if (!PAGE(cpu_write, address)) { \
        if ((cycles) > 4) c->imitator.began = end - left; \
        DO_##name; left -= (cycles); goto device_write; \
    } \
    WRITE(name, MAPPED(cpu_write), 3, cycles)
#define WRITE_INDEXED(name, index) \
    INDEX(op->operand, index); LEAVE_IF(!PAGE(cpu_read, value) && !is_inert((value & 0xFF00) | (address & 0xFF))); WRITE_PAGED(name, 5)
#define WRITE_ABS_PAGED(name) address = op->operand; WRITE_PAGED(name, 4)
#define WRITE_ABX_PAGED(name) WRITE_INDEXED(name, x)
#define WRITE_ABY_PAGED(name) WRITE_INDEXED(name, y)
#define NEED_WRITABLE LEAVE_IF(!PAGE(cpu_write, address)); LEAVE_IF(!PAGE(cpu_read, value))
#define WRITE_IZY(name) INDEX(FIXED_POINTER, y); NEED_WRITABLE; WRITE(name, MAPPED(cpu_write), 2, 6)
#define WRITE_IZX(name) INDEX(POINTER(op->operand + x), 0); NEED_WRITABLE; WRITE(name, MAPPED(cpu_write), 2, 6)

#define MODIFY_IMP(name) value = a; DO_##name; a = nz; NEXT(1, 2)
#define MODIFY_ZPG(name) IN_ZPG(MODIFY, name)
#define MODIFY_ZPX(name) IN_ZPX(MODIFY, name)
#define MODIFY_ABS(name) IN_ABS(MODIFY, name)
#define MODIFY_ABX(name) MODIFY(name, RAM[op->operand + x], 3, 5)
#define MODIFY_ABS_PAGED(name) INDEX(op->operand, 0); NEED_WRITABLE; MODIFY(name, MAPPED(cpu_write), 3, 4)
#define MODIFY_ABX_PAGED(name) INDEX(op->operand, x); NEED_WRITABLE; MODIFY(name, MAPPED(cpu_write), 3, 5)

#define IF_BPL !(nz & 0x180)
#define IF_BMI (nz & 0x180)
#define IF_BVC !(overflow & 0x80)
#define IF_BVS (overflow & 0x80)
#define IF_BCC !carry
#define IF_BCS carry
#define IF_BNE (nz & 0xFF)
#define IF_BEQ !(nz & 0xFF)
#define TAKE_BRANCH value = op->branch.cycles; op += 2 + op->branch.offset; SPEND(value)
#define BRANCH_REL(name) if (IF_##name) { TAKE_BRANCH; DISPATCH_BY(FOUR_WAYS); } NEXT(2, 2)
#define BRANCH_WAIT(name) if (IF_##name) { address = -op->branch.offset; TAKE_BRANCH; goto wait_loop; } NEXT(2, 2)
#define BRANCH_DISTANT(name) \
    if (IF_##name) { AIM((uint16_t)(PC + 2 + op->branch.offset)); JUMP(4); } NEXT(2, 2)

/* The instructions with a sequence of their own. CLI and PLP are left to the reference if they let an IRQ in. */
#define OWN_IMP(name) OWN_##name
#define OWN_ABS(name) OWN_##name
#define OWN_TAX nz = x = a; NEXT(1, 2)
#define OWN_TAY nz = y = a; NEXT(1, 2)
#define OWN_TXA nz = a = x; NEXT(1, 2)
#define OWN_TYA nz = a = y; NEXT(1, 2)
#define OWN_TSX nz = x = cpu->s; NEXT(1, 2)
#define OWN_TXS cpu->s = x; NEXT(1, 2)
#define OWN_INX nz = x = (uint8_t)(x + 1); NEXT(1, 2)
#define OWN_INY nz = y = (uint8_t)(y + 1); NEXT(1, 2)
#define OWN_DEX nz = x = (uint8_t)(x - 1); NEXT(1, 2)
#define OWN_DEY nz = y = (uint8_t)(y - 1); NEXT(1, 2)
#define OWN_CLC carry = 0; NEXT(1, 2)
#define OWN_SEC carry = 1; NEXT(1, 2)
#define OWN_CLV overflow = 0; NEXT(1, 2)
#define OWN_CLD cpu->p &= ~FLAG_D; NEXT(1, 2)
#define OWN_SED cpu->p |= FLAG_D; NEXT(1, 2)
#define OWN_SEI cpu->p |= FLAG_I; NEXT(1, 2)
#define OWN_CLI LEAVE_IF(cpu->irq_line); cpu->p &= ~FLAG_I; NEXT(1, 2)
#define OWN_PHA PUSH(a); NEXT(1, 3)
#define OWN_PHP PUSH(PACKED_FLAGS | FLAG_B | FLAG_U); NEXT(1, 3)
#define OWN_PLA nz = a = STACKED(1); cpu->s++; NEXT(1, 4)
#define LETS_IRQ_IN (cpu->irq_line && !(STACKED(1) & FLAG_I))
#define PULL_FLAGS LEAVE_IF(LETS_IRQ_IN); cpu->p = value = STACKED(1); UNPACK_FLAGS(value)
#define OWN_PLP PULL_FLAGS; cpu->s++; NEXT(1, 4)
#define AIM_AT_IRQ LEAVE_IF(!PAGE(cpu_read, VECTOR_IRQ)); AIM(word_at(PAGE(cpu_read, VECTOR_IRQ) + VECTOR_IRQ % CPU_PAGE))
#define OWN_BRK AIM_AT_IRQ; value = PC + 2; PUSH(value >> 8); PUSH(value); PUSH(PACKED_FLAGS | FLAG_B | FLAG_U); cpu->p |= FLAG_I; JUMP(7)
/* An IRQ that is still there is taken again at once, and pushes what has just been pulled. */
#define REENTER_IRQ LEAVE_IF(left < 6); AIM_AT_IRQ; STACKED(1) = value = (STACKED(1) & ~FLAG_B) | FLAG_U; \
    cpu->p = value | FLAG_I; UNPACK_FLAGS(value); JUMP(6 + 7)
#define OWN_RTI AIM(STACKED(2) | STACKED(3) << 8); if (UNLIKELY(LETS_IRQ_IN)) { REENTER_IRQ; } PULL_FLAGS; cpu->s += 3; JUMP(6)
#define OWN_RTS AIM(STACKED(1) | STACKED(2) << 8); LEAVE_IF(++pc % CPU_PAGE == 0); cpu->s += 2; JUMP(6)
#define OWN_JSR AIM(op->operand); value = PC + 2; PUSH(value >> 8); PUSH(value); JUMP(6)
#define OWN_JMP AIM(op->operand); JUMP(3)
#define OWN_IND(name) \
    address = op->operand; LEAVE_IF(!PAGE(cpu_read, address)); pc = MAPPED(cpu_read); \
    address = (address & 0xFF00) | (uint8_t)(address + 1); AIM(pc | MAPPED(cpu_read) << 8); JUMP(5)
#define OWN_WAIT(name) \
    pc = op->operand; if (pc / CODE_PAGE != PC / CODE_PAGE) { OWN_JMP; } \
    address = PC + 3 - pc; op -= PC - pc; SPEND(3); goto wait_loop

/* A count and a BNE back to it. All passes but the last only move the register and the clock. */
#define DELAY(reg, passes_to_go, sign) \
    value = 2 + op[1].branch.cycles; address = (uint8_t)(passes_to_go); \
    if (address * value > left) address = (uint32_t)left / (uint32_t)value; \
    left -= address * value; (reg) = (uint8_t)((reg) sign address)
#define DELAY_DEX DELAY(x, x - 1, -)
#define DELAY_DEY DELAY(y, y - 1, -)
#define DELAY_INX DELAY(x, ~x, +)
#define DELAY_INY DELAY(y, ~y, +)
#define OWN_COUNTDOWN(name) DELAY_##name; OWN_##name

/* The list of handlers, as X(kind, operation, form). */
#define SIMPLE(X, kind, name) X(kind, name, ZPG) X(kind, name, ABS) X(kind, name, ABS_PAGED)
#define BY_X(X, kind, name) X(kind, name, ZPX) X(kind, name, ABX) X(kind, name, ABX_PAGED)
#define BY_Y(X, kind, name) X(kind, name, ABY) X(kind, name, ABY_PAGED)
#define EVERY_WAY(X, kind, name) SIMPLE(X, kind, name) BY_X(X, kind, name) BY_Y(X, kind, name) X(kind, name, IZX) X(kind, name, IZY)
#define ARITHMETIC(X, name) X(READ, name, IMM) EVERY_WAY(X, READ, name)
#define COUNTING(X, name) SIMPLE(X, MODIFY, name) BY_X(X, MODIFY, name)
#define SHIFTING(X, name) X(MODIFY, name, IMP) COUNTING(X, name)
#define BRANCHING(X, name) X(BRANCH, name, REL) X(BRANCH, name, DISTANT) X(BRANCH, name, WAIT)
#define ALL_HANDLERS(X) \
    ARITHMETIC(X, LDA) ARITHMETIC(X, ORA) ARITHMETIC(X, AND) ARITHMETIC(X, EOR) \
    ARITHMETIC(X, ADC) ARITHMETIC(X, SBC) ARITHMETIC(X, CMP) \
    X(READ, LDX, IMM) SIMPLE(X, READ, LDX) BY_Y(X, READ, LDX) X(READ, LDX, ZPY) \
    X(READ, LDY, IMM) SIMPLE(X, READ, LDY) BY_X(X, READ, LDY) \
    X(READ, CPX, IMM) SIMPLE(X, READ, CPX) X(READ, CPY, IMM) SIMPLE(X, READ, CPY) SIMPLE(X, READ, BIT) \
    X(READ, LAX, ZPG) X(READ, LAX, ABS) BY_Y(X, READ, LAX) X(READ, LAX, IZY) X(READ, AXS, IMM) \
    X(READ, NOP, IMM) X(READ, NOP, ZPG) X(WRITE, SAX, ZPG) EVERY_WAY(X, WRITE, STA) \
    SIMPLE(X, WRITE, STX) X(WRITE, STX, ZPY) SIMPLE(X, WRITE, STY) X(WRITE, STY, ZPX) \
    SHIFTING(X, ASL) SHIFTING(X, LSR) SHIFTING(X, ROL) SHIFTING(X, ROR) COUNTING(X, INC) COUNTING(X, DEC) \
    BRANCHING(X, BPL) BRANCHING(X, BMI) BRANCHING(X, BVC) BRANCHING(X, BVS) \
    BRANCHING(X, BCC) BRANCHING(X, BCS) BRANCHING(X, BNE) BRANCHING(X, BEQ) \
    X(OWN, TAX, IMP) X(OWN, TAY, IMP) X(OWN, TXA, IMP) X(OWN, TYA, IMP) X(OWN, TSX, IMP) X(OWN, TXS, IMP) \
    X(OWN, INX, IMP) X(OWN, INY, IMP) X(OWN, DEX, IMP) X(OWN, DEY, IMP) X(OWN, CLC, IMP) X(OWN, SEC, IMP) \
    X(OWN, CLV, IMP) X(OWN, CLD, IMP) X(OWN, SED, IMP) X(OWN, SEI, IMP) X(OWN, CLI, IMP) X(READ, NOP, IMP) \
    X(OWN, PHA, IMP) X(OWN, PHP, IMP) X(OWN, PLA, IMP) X(OWN, PLP, IMP) X(OWN, RTI, IMP) X(OWN, RTS, IMP) \
    X(OWN, BRK, IMP) X(OWN, JSR, ABS) X(OWN, JMP, ABS) X(OWN, JMP, IND) X(OWN, JMP, WAIT) \
    X(OWN, DEX, COUNTDOWN) X(OWN, DEY, COUNTDOWN) X(OWN, INX, COUNTDOWN) X(OWN, INY, COUNTDOWN)

#define LABEL_OF(kind, name, form) [HANDLER(name, form)] = &&name##_##form,
#define CODE_OF(kind, name, form) name##_##form: kind##_##form(name);

/* Within an idiom, an instruction's handler goes on into the next one's. */
#define KIND_LDA READ
#define KIND_LDX READ
#define KIND_LDY READ
#define KIND_ORA READ
#define KIND_AND READ
#define KIND_EOR READ
#define KIND_ADC READ
#define KIND_SBC READ
#define KIND_CMP READ
#define KIND_CPX READ
#define KIND_CPY READ
#define KIND_BIT READ
#define KIND_LAX READ
#define KIND_AXS READ
#define KIND_NOP READ
#define KIND_STA WRITE
#define KIND_STX WRITE
#define KIND_STY WRITE
#define KIND_SAX WRITE
#define KIND_ASL MODIFY
#define KIND_LSR MODIFY
#define KIND_ROL MODIFY
#define KIND_ROR MODIFY
#define KIND_INC MODIFY
#define KIND_DEC MODIFY
#define KIND_BPL BRANCH
#define KIND_BMI BRANCH
#define KIND_BVC BRANCH
#define KIND_BVS BRANCH
#define KIND_BCC BRANCH
#define KIND_BCS BRANCH
#define KIND_BNE BRANCH
#define KIND_BEQ BRANCH
#define KIND_TAX OWN
#define KIND_TAY OWN
#define KIND_TXA OWN
#define KIND_TYA OWN
#define KIND_TSX OWN
#define KIND_TXS OWN
#define KIND_INX OWN
#define KIND_INY OWN
#define KIND_DEX OWN
#define KIND_DEY OWN
#define KIND_CLC OWN
#define KIND_SEC OWN
#define KIND_CLV OWN
#define KIND_CLD OWN
#define KIND_SED OWN
#define KIND_SEI OWN
#define KIND_CLI OWN
#define KIND_PHA OWN
#define KIND_PHP OWN
#define KIND_PLA OWN
#define KIND_PLP OWN
#define KIND_RTI OWN
#define KIND_RTS OWN
#define KIND_JSR OWN
#define KIND_JMP OWN
#define THEN(name, form) { __label__ go_on; { enum { FOLLOWED = true }; CODE(KIND_##name, name, form); } go_on:; }
#define LAST(name, form) CODE(KIND_##name, name, form);
#define CODE(kind, name, form) CODE_OF_KIND(kind, name, form)
#define CODE_OF_KIND(kind, name, form) kind##_##form(name)
#define LABEL_OF2(...) [NAME2(IDIOM, __VA_ARGS__)] = &&NAME2(at, __VA_ARGS__),
#define LABEL_OF3(...) [NAME3(IDIOM, __VA_ARGS__)] = &&NAME3(at, __VA_ARGS__),
#define LABEL_OF4(...) [NAME4(IDIOM, __VA_ARGS__)] = &&NAME4(at, __VA_ARGS__),
#define CODE_OF2(a, af, b, bf) NAME2(at, a, af, b, bf): THEN(a, af) LAST(b, bf)
#define CODE_OF3(a, af, b, bf, c, cf) NAME3(at, a, af, b, bf, c, cf): THEN(a, af) THEN(b, bf) LAST(c, cf)
#define CODE_OF4(a, af, b, bf, c, cf, d, df) NAME4(at, a, af, b, bf, c, cf, d, df): THEN(a, af) THEN(b, bf) THEN(c, cf) LAST(d, df)
// clang-format on
