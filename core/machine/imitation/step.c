/* One instruction or interrupt sequence, with everything else looked at only afterwards.
 *
 * FCEUX tells its APU and the cartridge of an instruction's basic cycles before it runs. They hear of the extra ones
 * (a taken branch, a crossed page, a DMA, an interrupt sequence) only with the next instruction. Its PPU hears of all.
 */
#include "core/machine/console/memory.h"
#include "core/machine/cpu/opcodes.h"
#include "core/machine/imitation/internal.h"

static void note_doubtful_irq(Console *c) {
    bool known = imitates(c, QUICKNES) ? c->imitator.counts_lines : c->imitator.habits && habits_know_irq(c);
    if (c->board_irq && !known) doubt(c, DOUBT_BOARD_IRQ);
    if (imitates(c, QUICKNES) && c->apu.frame.flag && !c->apu.frame.inhibit) doubt(c, DOUBT_FRAME_IRQ);
}

/* Tells the APU and the board of the cycles before `end`, and samples their IRQs. Returns the DMC's fetches. */
static unsigned hear(Console *c, uint64_t end) {
    Deadlines *due = &c->due;
    if (end <= due->apu && end <= due->board) return 0;
    uint64_t now = c->cpu.cycle;
    c->cpu.cycle = later(end, c->board_cycle) - 1;
    bool irq = false;
    unsigned fetches = apu_imitate_run(c, &irq);
    if (end > due->board) {
        if (c->slot.board->lines) ppu_sync_background(c, PHASE_END);
        uint64_t deadline = slot_run(c);
        due->board = c->imitator.habits ? habits_run(c, deadline) : deadline;
    }
    c->cpu.irq_line = irq || c->board_irq;
    c->cpu.cycle = now;
    invalidate(c, CHANGED_DEVICE);
    return fetches;
}

static unsigned take_oam_stall(Console *c) {
    enum { OAM_STALL = 512 };
    if (!c->cpu.oam_dma_wanted) return 0;
    c->cpu.oam_dma_wanted = false;
    return OAM_STALL + (imitates(c, QUICKNES) || has_quirk(c, QUIRK_OAM_DMA_513_CYCLES));
}

/* A sample byte is fetched as soon as the buffer is known to be empty, but the next instruction pays for it. */
static void hear_as_fceux(Console *c, uint64_t basic_end) {
    Imitation *imitation = &c->imitation;
    unsigned stall = imitation->stolen ? DMC_STALL : 0;
    imitation->stolen = hear(c, basic_end);
    if (imitation->stolen) c->due.apu = 0; /* the fetch's IRQ shows after that instruction */
    c->cpu.cycle += stall + take_oam_stall(c);
    imitation->unheard = c->cpu.cycle - basic_end;
}

static void hear_as_quicknes(Console *c) {
    c->cpu.cycle += take_oam_stall(c);
    c->cpu.cycle += DMC_STALL * hear(c, c->cpu.cycle);
}

/* FCEUX's MMC5 raises its IRQ as a line begins, and the real one a few dots later, so the PPU runs that far ahead.
 * Returns the board's deadline, made as much earlier. */
static uint64_t hasten_line_irq(Console *c) {
    enum { LEAD_CYCLES = 2 };
    uint64_t deadline = later(c->due.board, LEAD_CYCLES) - LEAD_CYCLES;
    if (c->cpu.cycle <= deadline) return deadline;
    uint64_t now = dots_before(c, c->cpu.cycle);
    ppu_run_background(c, now);
    if (c->ppu.line < VISIBLE_LINES - 1 || (c->ppu.line == VISIBLE_LINES - 1 && c->ppu.dot < LINE_IRQ_LEAD))
        ppu_run_background(c, now + LINE_IRQ_LEAD);
    c->cpu.irq_line |= c->board_irq;
    invalidate(c, CHANGED_DEVICE);
    return 0;
}

/* `masked` is the I flag that decides on an IRQ. */
static void finish(Console *c, bool masked) {
    Cpu *cpu = &c->cpu;
    Deadlines *due = &c->due;
    Imitator *imitator = &c->imitator;
    if (cpu->cycle > due->ppu) {
        bool irq_before = c->board_irq;
        raster_run(c, dots_before(c, cpu->cycle));
        cpu->irq_line |= c->board_irq && !irq_before;
        if (!c->reference) due->ppu = raster_deadline(c);
        invalidate(c, CHANGED_DEVICE);
    }
    uint64_t board = c->slot.board->lines && !imitates(c, QUICKNES) ? hasten_line_irq(c) : due->board;
    cpu->interrupt_polled = cpu->irq_line && !masked;
    due->dma = NEVER;
    due->next = earlier(due->ppu, earlier(due->apu, board));
    if (cpu->interrupt_polled || c->imitation.nmi_delayed || c->imitation.stolen) due->next = 0;
    c->frame_done = imitator->frame_over;
    imitator->frame_over = false;
}

static void finish_instruction(Console *c, uint64_t basic_end, bool masked) {
    if (imitates(c, QUICKNES)) {
        hear_as_quicknes(c);
    } else {
        hear_as_fceux(c, basic_end);
    }
    finish(c, masked);
}

static uint64_t basic_end(const Console *c, Opcode opcode) {
    enum { BRANCH_CYCLES = 2, INDEXED_CYCLES = 4, INDIRECT_CYCLES = 5 };
    uint64_t began = c->imitator.began;
    if (opcode.mode == REL) return began + BRANCH_CYCLES;
    if (opcode.operation >= STA) return c->cpu.cycle;
    if (opcode.mode == ABX || opcode.mode == ABY) return began + INDEXED_CYCLES;
    return opcode.mode == IZY ? began + INDIRECT_CYCLES : c->cpu.cycle;
}

static bool is_unstable(Operation operation) {
    return operation == ANE || operation == LXA || operation == LAE || (operation >= SHA && operation <= SHY);
}

static void run_instruction(Console *c) {
    Cpu *cpu = &c->cpu;
    bool masked = cpu->p & FLAG_I, nmi_follows = c->imitation.nmi_delayed;
    c->imitation.nmi_delayed = false;
    Opcode opcode = cpu_execute(c);
    if (is_unstable(opcode.operation)) doubt(c, DOUBT_UNSTABLE_OPCODE);
    if (opcode.operation == RTI || opcode.operation == BRK) masked = cpu->p & FLAG_I;
    cpu->nmi_latched |= nmi_follows;
    finish_instruction(c, basic_end(c, opcode), masked);
}

static void run_interrupt(Console *c) {
    if (!c->cpu.nmi_latched) note_doubtful_irq(c);
    cpu_interrupt(c);
    invalidate(c, CHANGED_DEVICE);
    if (imitates(c, QUICKNES)) {
        hear_as_quicknes(c);
    } else {
        c->imitation.unheard += c->cpu.cycle - c->imitator.began;
    }
    finish(c, true);
}

void imitation_step(Console *c) {
    Cpu *cpu = &c->cpu;
    Imitator *imitator = &c->imitator;
    imitator->stepping = true;
    if (imitator->unfinished) {
        imitator->unfinished = false;
        finish_instruction(c, cpu->cycle, cpu->p & FLAG_I);
    } else if (cpu->jammed) {
        cpu->cycle++;
        finish_instruction(c, cpu->cycle, true);
    } else {
        imitator->began = cpu->cycle;
        if ((cpu->nmi_latched || cpu->interrupt_polled) && !c->imitation.nmi_delayed) {
            run_interrupt(c);
        } else {
            run_instruction(c);
        }
    }
    imitator->stepping = false;
}
