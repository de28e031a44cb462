#include <string.h>

#include "core/machine/console/machine.h"
#include "core/machine/console/memory.h"
#include "core/machine/cpu/bus.h"

enum { LONGEST_PASS = 360, FIRST_BACK_OFF = 200, MOST_FAILURES = 10 };

void wait_note_write(Wait *wait, const uint8_t *cell) {
    for (unsigned i = 0; i < wait->writes; i++)
        if (wait->written[i].cell == cell) return;
    if (wait->writes == WAIT_WRITES) {
        wait->disturbed = true;
        return;
    }
    wait->written[wait->writes].cell = cell;
    wait->written[wait->writes++].before = *cell;
}

static bool is_in_pass(const Console *c, const Cpu *before) {
    const Cpu *cpu = &c->cpu;
    bool has_left = cpu->s >= before->s && (uint16_t)(cpu->pc - before->pc) >= c->wait.length;
    return cpu->pc != before->pc && !has_left && !c->frame_done && cpu->cycle < before->cycle + LONGEST_PASS;
}

/* The cell of RAM that the instruction at `pc` names outright. */
enum { NO_CELL = -1, ANY_CELL = -2 };

static int cell_of(const Console *c, Opcode opcode) {
    unsigned operand = memory_peek(c, c->cpu.pc + 1);
    if (opcode.operation >= PHA && opcode.operation != JMP) return ANY_CELL;
    if (opcode.mode == IMP || opcode.mode == IMM || opcode.mode == REL) return NO_CELL;
    if (opcode.mode == ZPG) return (int)operand;
    if (opcode.mode != ABS) return ANY_CELL;
    operand |= memory_peek(c, c->cpu.pc + 2) << 8;
    return operand < 0x2000 && opcode.operation != JMP ? (int)(operand % RAM_SIZE) : NO_CELL;
}

/* Runs a pass that counts, once, in `counter`. Returns whether the count is private: no other instruction can reach
 * that cell, and the flags from the count are replaced before anything but a jump has run. Takes from `flags` those
 * that need not come out as they went in. */
static bool run_counting_pass(Console *c, const Cpu *before, int counter, uint8_t *flags) {
    unsigned counts = 0;
    bool flags_tell = false, is_private = true;
    do {
        is_private &= c->slot.code[c->cpu.pc / CODE_PAGE] != 0;
        Opcode opcode = OPCODES[memory_peek(c, c->cpu.pc)];
        Operation op = opcode.operation;
        int cell = cell_of(c, opcode);
        if (cell == counter && (op == INC || op == DEC)) {
            counts++;
            flags_tell = true;
        } else {
            is_private &= cell != counter && cell != ANY_CELL;
            if (op <= LDY || (op >= CMP && op <= BIT)) flags_tell = false;
            is_private &= !flags_tell || op == JMP;
        }
        cpu_step(c);
    } while (is_in_pass(c, before));
    /* Flags that last to the end are those that the next pass begins by replacing. */
    Operation first = OPCODES[memory_peek(c, before->pc)].operation;
    if (first == INC || first == DEC) *flags &= ~(FLAG_N | FLAG_Z), flags_tell = false;
    return is_private && counts == 1 && !flags_tell;
}

typedef struct {
    int counter; /* the one cell of RAM that the last pass changed, if it changed no more; or NO_CELL */
    uint8_t step;
    uint32_t cycles, strobes;
} Pass;

/* Whether the controllers will answer the next pass as they did this one, which began on cycle `start`. */
static bool ports_repeat(const Console *c, const Ports *before, uint64_t start) {
    const Ports *ports = &c->ports;
    return !c->wiring.extra_count && !c->feed.rows && ports->input_from <= start && ports->strobe == before->strobe &&
           memcmp(ports->shift, before->shift, sizeof ports->shift) == 0 &&
           memcmp(ports->taken, before->taken, sizeof ports->taken) == 0;
}

static bool pass_repeats(Console *c, Pass *pass) {
    Wait *wait = &c->wait;
    const Cpu *cpu = &c->cpu, before = *cpu;
    const Ports ports = c->ports;
    uint8_t latch = c->ppu.io, flags = 0xFF;
    wait->disturbed = cpu->nmi_latched; /* this pass would take it, and the next would not */
    wait->reads_status = wait->uses_ports = false;
    wait->writes = 0;
    wait->watching = true;
    int counter = pass->counter;
    bool is_private = false;
    if (counter == NO_CELL) {
        do cpu_step(c);
        while (is_in_pass(c, &before));
    } else {
        is_private = run_counting_pass(c, &before, counter, &flags);
    }
    wait->watching = false;

    unsigned changes = 0;
    *pass = (Pass){NO_CELL, 0, cpu->cycle - before.cycle, c->ports.strobes - ports.strobes};
    for (unsigned i = 0; i < wait->writes; i++) {
        const uint8_t *cell = wait->written[i].cell;
        if (*cell == wait->written[i].before) continue;
        uintptr_t offset = (uintptr_t)cell - (uintptr_t)c->ram;
        pass->counter = !changes++ && offset < RAM_SIZE ? (int)offset : NO_CELL;
        pass->step = *cell - wait->written[i].before;
    }
    if (changes && !(is_private && pass->counter == counter)) return false;
    return !wait->disturbed && cpu->pc == before.pc && cpu->a == before.a && cpu->x == before.x && cpu->y == before.y &&
           cpu->s == before.s && !((cpu->p ^ before.p) & (changes ? flags : 0xFF)) && c->ppu.io == latch &&
           (!wait->uses_ports || ports_repeat(c, &ports, before.cycle));
}

/* A pass that only reads can be halted on any cycle, and a sample fetch then just makes it longer. So the fetches
 * before `limit` are made without running it. They are further apart than the longest pass. */
static void skip_sample_fetches(Console *c, Pass pass, uint64_t limit) {
    Cpu *cpu = &c->cpu;
    if (c->wait.writes || c->wait.uses_ports || c->imitator.timetable || dma_runs_between(c) ||
        has_quirk(c, QUIRK_BRANCH_DELAYS_DMC))
        return;
    enum { LONGEST_FETCH = 4 };
    while (c->due.dma >= cpu->cycle && c->due.dma < limit && c->due.dma + LONGEST_FETCH + pass.cycles < limit &&
           dmc_fetch_is_routine(c)) {
        uint32_t left = pass.cycles - (uint32_t)(c->due.dma - cpu->cycle) % pass.cycles;
        cpu->cycle = c->due.dma;
        dma_run(c, cpu->pc);
        cpu->cycle += left;
    }
}

static void skip_passes(Console *c, Pass pass, uint64_t limit) {
    uint32_t passes = limit > c->cpu.cycle ? (uint32_t)(limit - c->cpu.cycle) / pass.cycles : 0;
    /* The last pass is left to be run if it sets the flags from a count, or the ports' times. */
    if (passes && (pass.counter != NO_CELL || c->wait.uses_ports)) passes--;
    if (pass.counter != NO_CELL) c->ram[pass.counter] += passes * pass.step;
    c->ports.strobes += (uint64_t)passes * pass.strobes;
    c->cpu.cycle += (uint64_t)passes * pass.cycles;
}

void wait_skip(Console *c) {
    Cpu *cpu = &c->cpu;
    uint16_t head = cpu->pc;
    WaitSite *site = wait_site(&c->wait, head);
    uint64_t event = next_event(c);
    Pass pass = {.counter = NO_CELL};
    /* The first pass may still be settling: loading a register, finding out how long $2002 stays as it is, or showing
     * which cell counts. */
    for (int tries = 0; tries < 2 && cpu->pc == head && !c->frame_done; tries++) {
        if (!pass_repeats(c, &pass)) continue;
        uint64_t steady = c->wait.reads_status ? c->forecast.steady_until : NEVER;
        skip_sample_fetches(c, pass, earlier(c->due.next, steady));
        uint64_t limit = next_event(c);
        if (has_quirk(c, QUIRK_BRANCH_DELAYS_DMC) && limit)
            limit--; /* dma_overlook must see the branch that reaches it */
        limit = earlier(limit, steady);
        skip_passes(c, pass, limit);
        *site = (WaitSite){limit, 0};
        return;
    }
    /* An event, or a flag of $2002 that changes, spoils a true wait too. */
    if (cpu->cycle >= event ||
        (c->wait.reads_status && (cpu->pc != head || cpu->cycle + WAIT_WORTHWHILE > c->forecast.steady_until)))
        return;
    site->retry_at = cpu->cycle + (FIRST_BACK_OFF << site->failures);
    site->failures += site->failures < MOST_FAILURES;
}
