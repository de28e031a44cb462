/* The emulators' timetables, and how they start. */
#include <string.h>

#include "core/machine/boards/nintendo/mmc3.h"
#include "core/machine/console/memory.h"
#include "core/machine/imitation/internal.h"

static const Timetable OLD_PPU_TIMETABLE = {FCEUX_OLD_PPU, .nmi_dot = 12, .first_clock_dot = 256, .clock_dot = 266};
static const Timetable NEW_PPU_TIMETABLE = {FCEUX_NEW_PPU, .ends_at_vblank = true, .nmi_dot = 20,
                                            .first_clock_dot = 274, .clock_dot = 274};
static const Timetable QUICKNES_TIMETABLE = {QUICKNES,       .ends_at_vblank = true, .flag_dot = 3,   .nmi_dot = 5,
                                             .clear_dot = 2, .first_clock_dot = 269, .clock_dot = 269};

void imitation_choose(Console *c) {
    Imitator *imitator = &c->imitator;
    const Board *board = c->slot.cartridge->board;
    imitator->timetable = has_quirk(c, QUIRK_FCEUX_TIMING)           ? &OLD_PPU_TIMETABLE
                          : has_quirk(c, QUIRK_FCEUX_NEW_PPU_TIMING) ? &NEW_PPU_TIMETABLE
                          : has_quirk(c, QUIRK_QUICKNES_TIMING)      ? &QUICKNES_TIMETABLE
                                                                     : NULL;
    imitator->habits = has_quirk(c, QUIRK_FCEUX_CARTRIDGES) ? habits_find(c->slot.header) : NULL;
    imitator->active = imitator->timetable || imitator->habits;
    imitator->counts_lines = imitator->timetable && board->a12_rise == mmc3_rise_sharp && board->rises_to_irq;
    c->slot.board = board;
    if (imitator->counts_lines) {
        imitator->unwatching = *board;
        imitator->unwatching.a12_rise = NULL;
        imitator->unwatching.rises_to_irq = NULL;
        c->slot.board = &imitator->unwatching;
    }
    if (!imitator->timetable) return;
    timing_coarsen(&c->timing);
    apu_imitate_timing(c);
}

/* The dots by which the last instruction overran its frame. */
static unsigned overrun(const Console *c) {
    unsigned end = c->imitator.timetable->ends_at_vblank ? c->timing.vblank_line : VISIBLE_LINES;
    unsigned now = c->ppu.line * DOTS_PER_LINE + c->ppu.dot;
    return now > end * DOTS_PER_LINE ? now - end * DOTS_PER_LINE - 1 : 0;
}

/* These emulators spend no time on the reset sequence, so the PPU is put where the profile has it after one. FCEUX
 * keeps the overrun, and QuickNES its count of odd and even frames. */
static void start_ppu(Console *c, bool power) {
    Ppu *ppu = &c->ppu;
    bool quicknes = imitates(c, QUICKNES), odd_frame = ppu->odd_frame;
    unsigned position = c->profile.start_line * DOTS_PER_LINE + c->profile.start_dot + COARSE_RESET_DOTS;
    if (!power && !quicknes) position += overrun(c);
    if (!quicknes) ppu->v = ppu->io = 0;
    ppu_reset(c, power);
    ppu->dots = dots_before(c, c->cpu.cycle);
    ppu->line = position / DOTS_PER_LINE % (c->timing.prerender_line + 1);
    ppu->dot = position % DOTS_PER_LINE;
    ppu->odd_frame = quicknes ? power || odd_frame : imitates(c, FCEUX_NEW_PPU);
}

static void start_cpu(Console *c, bool power) {
    enum { FIRST_STACK = 0xFD };
    Cpu *cpu = &c->cpu;
    cpu->jammed = cpu->nmi_latched = cpu->irq_line = cpu->interrupt_polled = cpu->oam_dma_wanted = false;
    cpu->p = FLAG_I;
    cpu->pc = memory_peek(c, VECTOR_RESET) | memory_peek(c, VECTOR_RESET + 1) << 8;
    if (imitates(c, QUICKNES)) cpu->a = cpu->x = cpu->y = 0;
    if (!has_quirk(c, QUIRK_RESET_KEEPS_STACK)) cpu->s -= 3;
    if (imitates(c, QUICKNES) || power) cpu->s = FIRST_STACK;
}

void imitation_start(Console *c, bool power) {
    enum { CLOCKS_REPEAT = 10 }; /* cycles, in any region: Reset leaves the CPU's and the PPU's clocks in step */
    unsigned unheard = c->imitation.unheard;
    c->cpu.cycle += power ? RESET_CYCLES : CLOCKS_REPEAT;
    c->board_cycle = c->cpu.cycle;
    memset(&c->imitation, 0, sizeof c->imitation);
    if (imitates(c, QUICKNES)) c->imitation.flags = STATUS_VBLANK;
    if (!imitates(c, QUICKNES)) c->board_irq = false;
    start_ppu(c, power);
    apu_imitate_start(c, unheard);
    start_cpu(c, power);
}

uint32_t console_doubts(const Console *c) {
    return c->doubts;
}
