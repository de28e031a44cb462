/* The reference CPU. Each bus_read and bus_write is one cycle, so this reads like the 6502's timing tables. */
#include "core/machine/cpu/alu.h"
#include "core/machine/cpu/bus.h"

static inline uint8_t fetch(Console *c) {
    return bus_read(c, c->cpu.pc++);
}

static inline uint16_t fetch_word(Console *c) {
    uint8_t low = fetch(c);
    return low | fetch(c) << 8;
}

/* The second byte comes from the same page as the first. */
static inline uint16_t read_pointer(Console *c, uint16_t address) {
    uint8_t low = bus_read(c, address);
    return low | bus_read(c, (address & 0xFF00) | (uint8_t)(address + 1)) << 8;
}

static inline void push(Console *c, uint8_t value) {
    bus_write(c, STACK_PAGE | c->cpu.s--, value);
}

static inline uint8_t pull(Console *c) {
    return bus_read(c, STACK_PAGE | ++c->cpu.s);
}

static inline void push_pc(Console *c) {
    push(c, c->cpu.pc >> 8);
    push(c, c->cpu.pc);
}

static inline void pull_pc(Console *c) {
    uint8_t low = pull(c);
    c->cpu.pc = low | pull(c) << 8;
}

/* The index is added to the low byte first. A read whose sum did not carry is spared the cycle that mends it. */
static inline uint16_t indexed(Console *c, uint16_t base, uint8_t index, bool reading) {
    uint16_t address = base + index, unmended = (base & 0xFF00) | (address & 0xFF);
    if (!reading || unmended != address) bus_read(c, unmended);
    return address;
}

static inline uint8_t zero_page_indexed(Console *c, uint8_t index) {
    uint8_t base = fetch(c);
    bus_read(c, base);
    return base + index;
}

static uint16_t operand_address(Console *c, Mode mode, bool reading) {
    Cpu *cpu = &c->cpu;
    switch (mode) {
    case IMP: return cpu->pc;
    case IMM: return cpu->pc++;
    case ZPG: return fetch(c);
    case ZPX: return zero_page_indexed(c, cpu->x);
    case ZPY: return zero_page_indexed(c, cpu->y);
    case IZX: return read_pointer(c, zero_page_indexed(c, cpu->x));
    case IZY: return indexed(c, read_pointer(c, fetch(c)), cpu->y, reading);
    case ABX: return indexed(c, fetch_word(c), cpu->x, reading);
    case ABY: return indexed(c, fetch_word(c), cpu->y, reading);
    case IND: return read_pointer(c, fetch_word(c));
    default: return fetch_word(c);
    }
}

static void store(Console *c, Opcode opcode) {
    const Cpu *cpu = &c->cpu;
    Operation op = opcode.operation;
    uint8_t value = op == STA ? cpu->a : op == STX ? cpu->x : op == STY ? cpu->y : cpu->a & cpu->x;
    bus_write(c, operand_address(c, opcode.mode, false), value);
}

/* SHA, SHS, SHX and SHY drive their value onto the lines that also carry the address's high byte plus one. */
static void unstable_store(Console *c, Opcode opcode) {
    Cpu *cpu = &c->cpu;
    uint16_t base = opcode.mode == IZY ? read_pointer(c, fetch(c)) : fetch_word(c);
    uint64_t before = cpu->cycle;
    uint16_t address = indexed(c, base, opcode.mode == ABX ? cpu->x : cpu->y, false);
    uint8_t value = opcode.operation == SHX ? cpu->x : opcode.operation == SHY ? cpu->y : cpu->a & cpu->x;
    if (opcode.operation == SHS) cpu->s = value;
    uint8_t mixed = value & ((base >> 8) + 1);
    if ((base ^ address) & 0xFF00) address = mixed << 8 | (address & 0xFF);
    /* A DMA on the cycle before the write gives the high byte time to leave those lines. */
    bool halted = cpu->cycle != before + 1;
    bus_write(c, address, halted ? value : mixed);
}

static void modify(Console *c, Opcode opcode) {
    uint16_t address = operand_address(c, opcode.mode, false);
    uint8_t value = bus_read(c, address);
    if (opcode.mode == IMP) {
        c->cpu.a = alu_modify(&c->cpu, opcode.operation, c->cpu.a);
        return;
    }
    bus_write(c, address, value);
    bus_write(c, address, alu_modify(&c->cpu, opcode.operation, value));
}

static void branch(Console *c, Operation operation) {
    static const uint8_t TESTED[] = {FLAG_N, FLAG_V, FLAG_C, FLAG_Z};
    Cpu *cpu = &c->cpu;
    int8_t offset = (int8_t)fetch(c);
    bool set = cpu->p & TESTED[(operation - BPL) / 2];
    if (set != (operation - BPL) % 2) return;
    /* The third cycle does not poll (branch_delays_irq), and the fourth cannot take back what the second found. */
    bool polled = cpu->interrupt_polled;
    bool nmi = cpu->nmi_latched && has_quirk(c, QUIRK_BRANCH_POLLS_NMI);
    bus_read(c, cpu->pc);
    if (!has_quirk(c, QUIRK_BRANCH_POLLS_INTERRUPTS)) cpu->interrupt_polled = polled || nmi;
    uint16_t target = cpu->pc + offset;
    if ((target ^ cpu->pc) & 0xFF00) {
        bus_read(c, (cpu->pc & 0xFF00) | (target & 0xFF));
        cpu->interrupt_polled |= polled;
    }
    if (has_quirk(c, QUIRK_BRANCH_DELAYS_DMC)) dma_overlook(c, (target ^ cpu->pc) & 0xFF00 ? 2 : 1);
    cpu->pc = target;
}

/* The last five cycles of BRK, IRQ and NMI. An NMI that comes before the vector is chosen takes the sequence over. */
static void enter_handler(Console *c, uint8_t pushed_flags) {
    Cpu *cpu = &c->cpu;
    push_pc(c);
    bool nmi = cpu->nmi_latched;
    cpu->nmi_latched = false;
    push(c, cpu->p | pushed_flags);
    cpu->p |= FLAG_I;
    cpu->pc = read_pointer(c, nmi ? VECTOR_NMI : VECTOR_IRQ);
    /* A handler's first instruction always runs. */
    cpu->interrupt_polled = false;
}

static void call(Console *c) {
    uint8_t low = fetch(c);
    bus_read(c, STACK_PAGE | c->cpu.s);
    push_pc(c);
    c->cpu.pc = low | bus_read(c, c->cpu.pc) << 8;
}

static void use_stack(Console *c, Operation operation) {
    Cpu *cpu = &c->cpu;
    bus_read(c, cpu->pc);
    if (operation == PHA || operation == PHP) {
        push(c, operation == PHA ? cpu->a : cpu->p | FLAG_B | FLAG_U);
        return;
    }
    bus_read(c, STACK_PAGE | cpu->s);
    if (operation == PLA) alu_apply(cpu, LDA, pull(c));
    if (operation == PLP || operation == RTI) cpu->p = pull(c) & ~(FLAG_B | FLAG_U);
    if (operation == RTS || operation == RTI) pull_pc(c);
    if (operation == RTS) fetch(c);
}

static void execute(Console *c, Opcode opcode) {
    Operation operation = opcode.operation;
    if (operation < STA || (operation >= TAX && operation < BPL)) {
        alu_apply(&c->cpu, operation, bus_read(c, operand_address(c, opcode.mode, true)));
    } else if (operation < SHA) {
        store(c, opcode);
    } else if (operation < ASL) {
        unstable_store(c, opcode);
    } else if (operation < TAX) {
        modify(c, opcode);
    } else if (opcode.mode == REL) {
        branch(c, operation);
    } else if (operation == JMP) {
        c->cpu.pc = operand_address(c, opcode.mode, true);
    } else if (operation == JSR) {
        call(c);
    } else if (operation == BRK) {
        fetch(c);
        enter_handler(c, FLAG_B | FLAG_U);
    } else if (operation == JAM) {
        c->cpu.jammed = true;
    } else {
        use_stack(c, operation);
    }
}

Opcode cpu_execute(Console *c) {
    if (c->trace) trace_instruction(c);
    Opcode opcode = OPCODES[fetch(c)];
    execute(c, opcode);
    return opcode;
}

void cpu_interrupt(Console *c) {
    bus_read(c, c->cpu.pc);
    bus_read(c, c->cpu.pc);
    enter_handler(c, FLAG_U);
}

void cpu_step(Console *c) {
    Cpu *cpu = &c->cpu;
    if (c->imitator.timetable) {
        imitation_step(c);
        return;
    }
    if (cpu->jammed) {
        bus_read(c, 0xFFFF);
        return;
    }
    bool halted = cpu->cycle >= c->due.dma && dma_run_between(c);
    if (!halted) cpu_execute(c);
    if (cpu->interrupt_polled && !cpu->jammed) cpu_interrupt(c);
}

void cpu_reset(Console *c) {
    Cpu *cpu = &c->cpu;
    cpu->jammed = cpu->nmi_latched = cpu->oam_dma_wanted = false;
    cpu->p |= FLAG_I;
    /* An interrupt sequence whose three pushes are turned into reads. */
    for (int i = 0; i < 3; i++) bus_end_cycle(c);
    for (int i = 0; i < 3; i++) bus_read(c, STACK_PAGE | cpu->s--);
    cpu->pc = read_pointer(c, VECTOR_RESET);
}
