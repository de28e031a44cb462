/* The other emulator's PPU, as far as the CPU can see its time. Like the real one it runs late, and catches up before
 * anything that it reads is changed. A position counts dots from the start of line 240, as if no line were short. */
#include "core/machine/imitation/internal.h"
#include "core/machine/ppu/fast/paths.h"

enum { OVERFLOW_DOT = 256, DECISION_DOT = 256, LATE_CLOCK_DOT = 325, DOTS_PER_CYCLE = 3 };

static unsigned line_start(unsigned line) {
    return (line - VISIBLE_LINES) * DOTS_PER_LINE;
}

static unsigned vblank_start(const Console *c) {
    return line_start(c->timing.vblank_line);
}

static unsigned prerender_start(const Console *c) {
    return line_start(c->timing.prerender_line);
}

static unsigned picture_start(const Console *c) {
    return prerender_start(c) + DOTS_PER_LINE;
}

static unsigned picture_end(const Console *c) {
    return picture_start(c) + VISIBLE_LINES * DOTS_PER_LINE;
}

int raster_dots_to(const Console *c, unsigned line, unsigned dot) {
    return (int)(line_start(line) + dot) - (int)c->imitator.position;
}

unsigned raster_hit_decided(const Console *c) {
    const Ppu *ppu = &c->ppu;
    if (ppu->oam[SPRITE_Y] >= VISIBLE_LINES) return picture_start(c);
    if ((ppu->mask & MASK_RENDER) != MASK_RENDER) return picture_end(c);
    return picture_start(c) + (ppu->oam[SPRITE_Y] + sprite_height(ppu)) * DOTS_PER_LINE + ppu->oam[SPRITE_X];
}

unsigned raster_overflow_decided(const Console *c) {
    enum { FIRST_LOOK_DOT = 115 };
    return picture_start(c) + FIRST_LOOK_DOT;
}

void imitation_resume(Console *c) {
    Imitator *imitator = &c->imitator;
    const Ppu *ppu = &c->ppu;
    unsigned line = ppu->line < VISIBLE_LINES ? ppu->line + c->timing.prerender_line + 1 : ppu->line;
    imitator->position = line_start(line) + ppu->dot;
    imitator->time = ppu->dots;
    imitator->dead = ppu->dead_frames;
    imitator->began = imitator->touched = imitator->last_write = imitator->crowded = 0;
    imitator->frame_over = imitator->unfinished = imitator->clocks_early = imitator->short_line = imitator->settled =
        false;
}

/* Whether a scanline counter is clocked, as things stand. Neither emulator follows A12. */
static bool clocks_lines(const Console *c) {
    enum { BOTH_HIGH = CTRL_TILE_TABLE | CTRL_SPRITE_TABLE };
    if (!c->imitator.counts_lines || c->imitator.dead) return false;
    if (imitates(c, QUICKNES)) return c->ppu.mask & MASK_TILES;
    return c->ppu.mask & MASK_RENDER && (c->ppu.ctrl & (BOTH_HIGH | CTRL_TALL)) != BOTH_HIGH;
}

/* QuickNES counts these from its frame's first cycle, and as if no line were short. */
static unsigned first_clock_dot(const Console *c) {
    return c->imitator.timetable->first_clock_dot + c->imitation.phase;
}

static unsigned clock_dot(const Console *c) {
    return c->imitator.timetable->clock_dot + c->imitation.phase + (imitates(c, QUICKNES) && c->imitator.short_line);
}

static void clock_board(Console *c, unsigned clocks) {
    for (; clocks; clocks--) c->slot.cartridge->board->a12_rise(c);
}

/* The first line from `first` on that has more than eight sprites, or VISIBLE_LINES. */
static unsigned crowded_line(Console *c, unsigned first) {
    if (c->imitator.crowded > first) return c->imitator.crowded - 1;
    unsigned line = VISIBLE_LINES;
    if (sprite_index(c)->crowded) {
        uint8_t tops[256] = {0};
        for (unsigned at = SPRITE_Y; at < sizeof c->ppu.oam; at += 4) tops[c->ppu.oam[at]]++;
        unsigned count = 0, height = sprite_height(&c->ppu);
        for (line = 0; line < VISIBLE_LINES; line++) {
            count += tops[line] - (line < height ? 0 : tops[line - height]);
            if (line >= first && count > SPRITE_UNITS) break;
        }
    }
    c->imitator.crowded = line + 1;
    return line;
}

/* FCEUX has no overflow bug. QuickNES has it, and takes the real PPU's flag. */
static bool seeks_overflow(const Console *c) {
    return c->ppu.mask & MASK_RENDER && !(c->imitation.flags & STATUS_OVERFLOW) && !c->imitator.dead &&
           !imitates(c, QUICKNES);
}

/* How many of the picture's lines have passed that dot, `offset` dots after its start. */
static unsigned lines_past(unsigned offset, unsigned dot) {
    return (offset + DOTS_PER_LINE - 1 - dot) / DOTS_PER_LINE;
}

/* FCEUX's old PPU decides on a line's clock a little before it gives it. If it decides against, it looks again later.
 * Returns what that adds to the clocks between the two offsets. */
static int revised_clocks(const Console *c, unsigned from, unsigned to) {
    unsigned dot = from % DOTS_PER_LINE, end = dot + (to - from);
    bool now = clocks_lines(c), early = c->imitator.clocks_early;
    if (dot <= DECISION_DOT || now == early) return 0;
    int change = dot <= clock_dot(c) && clock_dot(c) < end ? early - now : 0;
    return change + (now && dot <= LATE_CLOCK_DOT && LATE_CLOCK_DOT < end);
}

static void run_picture(Console *c, unsigned from, unsigned to) {
    unsigned first = lines_past(from, OVERFLOW_DOT), end = lines_past(to, OVERFLOW_DOT);
    if (first < end && seeks_overflow(c) && crowded_line(c, first) < end) c->imitation.flags |= STATUS_OVERFLOW;
    if (!c->imitator.counts_lines) return;
    unsigned dot = clock_dot(c);
    unsigned clocks = clocks_lines(c) ? lines_past(to, dot) - lines_past(from, dot) : 0;
    if (imitates(c, FCEUX_OLD_PPU)) clocks += revised_clocks(c, from, to);
    if (lines_past(from, DECISION_DOT) < lines_past(to, DECISION_DOT)) c->imitator.clocks_early = clocks_lines(c);
    clock_board(c, clocks);
}

static void end_picture(Console *c) {
    ppu_run_background(c, c->imitator.time + 1);
    c->ppu.io_ages = 0; /* its latch never decays */
    c->imitator.dead = c->ppu.dead_frames;
    c->imitator.crowded = 0;
}

static void begin_vblank(Console *c) {
    Imitation *imitation = &c->imitation;
    if (!imitation->flag_lost) imitation->flags |= STATUS_VBLANK;
    if (!imitates(c, QUICKNES) || c->ppu.mask & MASK_SPRITES) imitation->oam_address = imitation->first_row_offset = 0;
}

static void end_vblank_flags(Console *c, uint64_t vblank_time) {
    Imitation *imitation = &c->imitation;
    imitation->flags = 0;
    c->imitator.short_line = false;
    imitation->flag_lost = imitation->nmi_lost = false;
    if (!imitates(c, QUICKNES)) return;
    uint64_t first_cycle = timing_cycle(&c->timing, vblank_time, PHASE_END) + 1;
    imitation->phase = (dots_before(c, first_cycle) - vblank_time - 1) % DOTS_PER_CYCLE;
}

static void run_blanking(Console *c, unsigned from, unsigned to) {
    const Timetable *table = c->imitator.timetable;
    unsigned vblank = vblank_start(c), prerender = prerender_start(c), length = to - from;
    if (from == 0) end_picture(c);
    if ((table->ends_at_vblank ? vblank : 0) - from < length) {
        c->imitator.frame_over = true;
        c->imitator.settled = false;
    }
    if (c->imitator.dead) return;
    if (vblank + table->flag_dot - from < length) begin_vblank(c);
    if (vblank + table->nmi_dot - from < length && c->ppu.ctrl & CTRL_NMI && !c->imitation.nmi_lost)
        c->cpu.nmi_latched = true;
    if (prerender + table->clear_dot - from < length) end_vblank_flags(c, c->imitator.time + vblank - from);
    if (prerender + first_clock_dot(c) - from < length) clock_board(c, clocks_lines(c));
}

/* The real PPU decides whether the pre-render line is short. Call it when that line's SHORT_LINE_DOT has just passed.
 */
static bool line_is_short(Console *c) {
    const Ppu *ppu = &c->ppu;
    ppu_run_background(c, c->imitator.time);
    if (ppu->line == c->timing.prerender_line) return ppu->short_line;
    uint64_t top = ppu->dots - (ppu->line * DOTS_PER_LINE + ppu->dot);
    return top - c->imitator.time < DOTS_PER_LINE - SHORT_LINE_DOT - 1;
}

void raster_run(Console *c, uint64_t dots) {
    Imitator *imitator = &c->imitator;
    unsigned top = picture_start(c), decided = prerender_start(c) + SHORT_LINE_DOT + 1;
    while (imitator->time < dots) {
        unsigned from = imitator->position;
        unsigned stop = from < decided ? decided : from < top ? top : picture_end(c);
        unsigned to = from + earlier(stop - from, dots - imitator->time);
        if (from < decided) run_blanking(c, from, to);
        if (from >= top) run_picture(c, from - top, to - top);
        imitator->time += to - from;
        if (to == decided) imitator->short_line = line_is_short(c);
        imitator->position = to == picture_end(c) ? 0 : to + (to == decided && imitator->short_line);
    }
}

void imitation_notice_overrun(Console *c) {
    Imitator *imitator = &c->imitator;
    imitation_resume(c);
    unsigned first = imitator->timetable->ends_at_vblank ? vblank_start(c) : 1;
    if (imitator->position > first) {
        imitator->time -= imitator->position - first;
        imitator->position = first;
        raster_run(c, c->ppu.dots);
    }
    c->imitation.stolen = apu_imitate_fetch(c);
}

/* The cycle at whose end that position may have been passed. It allows for a short line. */
static uint64_t cycle_of(const Console *c, unsigned position) {
    const Imitator *imitator = &c->imitator;
    bool undecided = imitator->position <= prerender_start(c) + SHORT_LINE_DOT && position >= picture_start(c);
    return timing_cycle(&c->timing, imitator->time + position - imitator->position - undecided, PHASE_END);
}

/* Takes `position` for `*next` if it is still to come, and sooner. */
static void consider(const Console *c, unsigned *next, unsigned position) {
    if (position >= c->imitator.position && position < *next) *next = position;
}

static void consider_board_irq(const Console *c, unsigned *next) {
    uint64_t clocks = c->slot.cartridge->board->rises_to_irq(c);
    if (clocks == NEVER) return;
    /* QuickNES's dots are known only once vblank has ended. */
    if (imitates(c, QUICKNES)) consider(c, next, prerender_start(c) + c->imitator.timetable->clear_dot);
    unsigned now = c->imitator.position, top = picture_start(c), first = prerender_start(c) + first_clock_dot(c);
    if (now >= top && imitates(c, FCEUX_OLD_PPU) && clocks_lines(c) != c->imitator.clocks_early) {
        unsigned line = now - (now - top) % DOTS_PER_LINE;
        consider(c, next, line + clock_dot(c));
        consider(c, next, line + LATE_CLOCK_DOT);
    }
    if (!clocks_lines(c)) return;
    if (now <= first && --clocks == 0) {
        consider(c, next, first);
        return;
    }
    unsigned passed = now < top ? 0 : lines_past(now - top, clock_dot(c));
    consider(c, next, top + (passed + earlier(clocks - 1, VISIBLE_LINES)) * DOTS_PER_LINE + clock_dot(c));
}

uint64_t raster_deadline(const Console *c) {
    const Timetable *table = c->imitator.timetable;
    unsigned next = c->imitator.position ? picture_end(c) : 0;
    if (table->ends_at_vblank) consider(c, &next, vblank_start(c));
    if (c->ppu.ctrl & CTRL_NMI) consider(c, &next, vblank_start(c) + table->nmi_dot);
    if (c->imitator.counts_lines) consider_board_irq(c, &next);
    return cycle_of(c, next);
}

uint64_t raster_next_change(Console *c) {
    const Timetable *table = c->imitator.timetable;
    unsigned now = c->imitator.position, top = picture_start(c), next = now ? picture_end(c) : 0;
    consider(c, &next, vblank_start(c));
    consider(c, &next, vblank_start(c) + table->flag_dot);
    consider(c, &next, prerender_start(c) + table->clear_dot);
    if (imitates(c, QUICKNES) && !c->imitator.settled) {
        consider(c, &next, raster_hit_decided(c) - 1);
        consider(c, &next, raster_overflow_decided(c) - 1);
    }
    if (next == picture_end(c) && seeks_overflow(c)) {
        unsigned line = crowded_line(c, now < top ? 0 : lines_past(now - top, OVERFLOW_DOT));
        consider(c, &next, top + line * DOTS_PER_LINE + OVERFLOW_DOT);
    }
    return cycle_of(c, next);
}
