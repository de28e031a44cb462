#include "core/machine/cpu/alu.h"

/* ANE and LXA mix in bits that vary with the chip and its warmth. blargg's instr_test holds LXA to $FF. */
enum { ANE_MAGIC = 0xEE, LXA_MAGIC = 0xFF };

static void set_flag(Cpu *cpu, uint8_t flag, bool on) {
    cpu->p = (cpu->p & ~flag) | (on ? flag : 0);
}

static uint8_t set_nz(Cpu *cpu, uint8_t value) {
    cpu->p = (cpu->p & ~(FLAG_N | FLAG_Z)) | (value & FLAG_N) | (value ? 0 : FLAG_Z);
    return value;
}

/* The 2A03 has no decimal mode. */
static void add(Cpu *cpu, uint8_t value) {
    unsigned sum = cpu->a + value + (cpu->p & FLAG_C);
    set_flag(cpu, FLAG_C, sum > 0xFF);
    set_flag(cpu, FLAG_V, (cpu->a ^ sum) & (value ^ sum) & 0x80);
    cpu->a = set_nz(cpu, sum);
}

static uint8_t compare(Cpu *cpu, uint8_t left, uint8_t right) {
    set_flag(cpu, FLAG_C, left >= right);
    return set_nz(cpu, left - right);
}

static uint8_t shift_left(Cpu *cpu, uint8_t value, bool in) {
    set_flag(cpu, FLAG_C, value & 0x80);
    return set_nz(cpu, value << 1 | in);
}

static uint8_t shift_right(Cpu *cpu, uint8_t value, bool in) {
    set_flag(cpu, FLAG_C, value & 1);
    return set_nz(cpu, value >> 1 | in << 7);
}

void alu_apply(Cpu *cpu, Operation operation, uint8_t value) {
    switch (operation) {
    case LDA: cpu->a = set_nz(cpu, value); break;
    case LDX: cpu->x = set_nz(cpu, value); break;
    case LDY: cpu->y = set_nz(cpu, value); break;
    case ORA: cpu->a = set_nz(cpu, cpu->a | value); break;
    case AND: cpu->a = set_nz(cpu, cpu->a & value); break;
    case EOR: cpu->a = set_nz(cpu, cpu->a ^ value); break;
    case ADC: add(cpu, value); break;
    case SBC: add(cpu, ~value); break;
    case CMP: compare(cpu, cpu->a, value); break;
    case CPX: compare(cpu, cpu->x, value); break;
    case CPY: compare(cpu, cpu->y, value); break;
    case BIT:
        cpu->p = (cpu->p & ~(FLAG_N | FLAG_V)) | (value & (FLAG_N | FLAG_V));
        set_flag(cpu, FLAG_Z, !(cpu->a & value));
        break;
    case LAX: cpu->a = cpu->x = set_nz(cpu, value); break;
    case LAE: cpu->a = cpu->x = cpu->s = set_nz(cpu, cpu->s & value); break;
    case ANC:
        cpu->a = set_nz(cpu, cpu->a & value);
        set_flag(cpu, FLAG_C, cpu->a & 0x80);
        break;
    case ASR: cpu->a = shift_right(cpu, cpu->a & value, false); break;
    case ARR:
        cpu->a = shift_right(cpu, cpu->a & value, cpu->p & FLAG_C);
        set_flag(cpu, FLAG_C, cpu->a & 0x40);
        set_flag(cpu, FLAG_V, (cpu->a ^ cpu->a << 1) & 0x40);
        break;
    case ANE: cpu->a = set_nz(cpu, (cpu->a | ANE_MAGIC) & cpu->x & value); break;
    case LXA: cpu->a = cpu->x = set_nz(cpu, (cpu->a | LXA_MAGIC) & value); break;
    case AXS: cpu->x = compare(cpu, cpu->a & cpu->x, value); break;
    case TAX: cpu->x = set_nz(cpu, cpu->a); break;
    case TAY: cpu->y = set_nz(cpu, cpu->a); break;
    case TXA: cpu->a = set_nz(cpu, cpu->x); break;
    case TYA: cpu->a = set_nz(cpu, cpu->y); break;
    case TSX: cpu->x = set_nz(cpu, cpu->s); break;
    case TXS: cpu->s = cpu->x; break;
    case INX: set_nz(cpu, ++cpu->x); break;
    case INY: set_nz(cpu, ++cpu->y); break;
    case DEX: set_nz(cpu, --cpu->x); break;
    case DEY: set_nz(cpu, --cpu->y); break;
    case CLC: cpu->p &= ~FLAG_C; break;
    case SEC: cpu->p |= FLAG_C; break;
    case CLI: cpu->p &= ~FLAG_I; break;
    case SEI: cpu->p |= FLAG_I; break;
    case CLV: cpu->p &= ~FLAG_V; break;
    case CLD: cpu->p &= ~FLAG_D; break;
    case SED: cpu->p |= FLAG_D; break;
    default: break;
    }
}

/* An unofficial read-modify-write opcode hands its result on to the ALU operation in the same column. */
static uint8_t then(Cpu *cpu, uint8_t result, Operation second) {
    alu_apply(cpu, second, result);
    return result;
}

uint8_t alu_modify(Cpu *cpu, Operation operation, uint8_t value) {
    bool carry = cpu->p & FLAG_C;
    switch (operation) {
    case ASL: return shift_left(cpu, value, false);
    case LSR: return shift_right(cpu, value, false);
    case ROL: return shift_left(cpu, value, carry);
    case ROR: return shift_right(cpu, value, carry);
    case INC: return set_nz(cpu, value + 1);
    case DEC: return set_nz(cpu, value - 1);
    case SLO: return then(cpu, shift_left(cpu, value, false), ORA);
    case SRE: return then(cpu, shift_right(cpu, value, false), EOR);
    case RLA: return then(cpu, shift_left(cpu, value, carry), AND);
    case RRA: return then(cpu, shift_right(cpu, value, carry), ADC);
    case ISC: return then(cpu, value + 1, SBC);
    default: return then(cpu, value - 1, CMP);
    }
}
