/* Lower bounds on when the PPU next does something that the CPU can notice. Each holds until the CPU disturbs it. */
#include "core/machine/ppu/fast/paths.h"

/* The lines still to come in this frame: the first one, and the time of its dot 0, which may have passed. */
typedef struct {
    unsigned line;
    uint64_t start;
} Outlook;

static Outlook outlook(const Console *c) {
    const Ppu *ppu = &c->ppu;
    if (ppu->line >= VISIBLE_LINES) return (Outlook){0, ppu_time_of(c, 0, 0)};
    return (Outlook){ppu->line, ppu->dots - ppu->dot};
}

static uint64_t line_start(Outlook from, unsigned line) {
    return from.start + (line - from.line) * DOTS_PER_LINE;
}

/* The address of that line's first tile, if the line is regular. */
static uint16_t first_tile(const Ppu *ppu, unsigned line) {
    uint16_t v = scroll_merge(ppu->v, ppu->t, HORIZONTAL);
    if (ppu->line >= VISIBLE_LINES) return scroll_down_by(ppu->dot <= LAST_RELOAD_DOT ? ppu->t : v, line);
    return scroll_down_by(v, line - ppu->line - (ppu->dot > LAST_PIXEL_DOT));
}

static uint64_t next_hit(const Console *c, Outlook from) {
    const Ppu *ppu = &c->ppu;
    if ((ppu->mask & MASK_RENDER) != MASK_RENDER) return NEVER;
    /* Line 0 shows what the last frame left in secondary OAM. */
    if (from.line == 0 && (ppu->units.has_zero || (ppu->line && ppu->evaluation.found_zero))) return from.start;
    unsigned top = ppu->oam[SPRITE_Y] + 1, bottom = earlier(VISIBLE_LINES, top + sprite_height(ppu));
    for (unsigned line = later(from.line, top); line < bottom; line++) {
        uint64_t start = line_start(from, line), left_edge = start + 1 + ppu->oam[SPRITE_X];
        if (earlier(left_edge + 7, start + LAST_PIXEL_DOT) < ppu->dots) continue;
        if (!line_is_regular(c, start) || c->slot.watch) return left_edge;
        unsigned dot = sprite_hit_dot(c, line, first_tile(ppu, line));
        if (dot) return start + dot;
    }
    return NEVER;
}

static uint64_t next_overflow(Console *c, Outlook from) {
    if (!sprite_index(c)->crowded) return NEVER;
    for (unsigned line = from.line; (line = next_crowded_line(c, line)) < VISIBLE_LINES; line++) {
        unsigned dot = sprite_overflow_dot(c, line);
        if (dot) return line_start(from, line) + dot;
    }
    return NEVER;
}

static uint64_t next_status_change(Console *c) {
    const Ppu *ppu = &c->ppu;
    unsigned now = ppu->line * DOTS_PER_LINE + ppu->dot, prerender = c->timing.prerender_line * DOTS_PER_LINE;
    unsigned vblank = c->timing.vblank_line * DOTS_PER_LINE + c->timing.vblank_dot - 1;
    if (ppu->pending || now == vblank + 1 || now == prerender + 1) return 0;
    /* The end of the picture counts as a change, since the latch's bits decay then. */
    if (ppu->line >= VISIBLE_LINES && now <= prerender) {
        unsigned next = now == VISIBLE_LINES * DOTS_PER_LINE ? now : now <= vblank ? vblank : prerender;
        return ppu->dots + next - now;
    }
    Outlook from = outlook(c);
    uint64_t time = line_start(from, VISIBLE_LINES);
    if (!ppu->rendering) return time;
    if (ppu->corrupt_row || !sprites_are_regular(c, line_start(from, later(from.line, 1)))) return 0;
    if (!(ppu->status & STATUS_HIT)) time = earlier(time, next_hit(c, from));
    if (!(ppu->status & STATUS_OVERFLOW)) time = earlier(time, next_overflow(c, from));
    return time;
}

void ppu_forecast_status(Console *c, unsigned lead) {
    if (c->reference) return;
    c->forecast.steady_until = later(timing_cycle(&c->timing, next_status_change(c), PHASE_READ), lead) - lead;
}

/* With the tiles in the high table, a frame's first fetch follows a long low, and so may line 0's. */
enum { ANY_RISE = 0x1FF, SETTLING_DOTS = 24, FASTEST_RISES = 6 };

/* Counts down the rises that a line may still bring. Returns the time of the last one wanted, if it is there. */
static uint64_t count_rises(const Ppu *ppu, uint64_t start, bool early, unsigned rises, uint64_t *wanted) {
    if (early && ppu->ctrl & CTRL_TILE_TABLE && start + EARLY_RISE_DOT >= ppu->dots && --*wanted == 0) return start;
    for (; rises; rises &= rises - 1) {
        uint64_t time = start + FIRST_RISE_DOT + 8 * __builtin_ctz(rises);
        if (time >= ppu->dots && --*wanted == 0) return time;
    }
    return NEVER;
}

/* Whether the CPU has just put the PPU's bus out of its rhythm. */
static bool bus_is_unsettled(const Console *c) {
    return c->ppu.pending || (is_fetching(c) && c->ppu.dots < c->forecast.a12_calm_from + SETTLING_DOTS);
}

static uint64_t next_rise(Console *c, uint64_t wanted) {
    const Ppu *ppu = &c->ppu;
    uint64_t settled = c->forecast.a12_calm_from + SETTLING_DOTS, time;
    if (bus_is_unsettled(c))
        return earlier(later(settled, ppu->dots), ppu->dots + earlier(wanted - 1, SETTLING_DOTS) * FASTEST_RISES);
    if (!ppu->rendering) return NEVER;
    bool tall = ppu->ctrl & CTRL_TALL;
    if (ppu->line >= VISIBLE_LINES) {
        unsigned prerender = c->timing.prerender_line;
        uint64_t start = ppu->line == prerender ? ppu->dots - ppu->dot : ppu_time_of(c, prerender, 0);
        /* Rendering may begin by changing OAM, so look again once it has. */
        if (tall && ppu->line < prerender && (ppu->corrupt_row || ppu->oam_address)) return start;
        if ((time = count_rises(ppu, start, true, tall ? ANY_RISE : a12_rises_on(c, 0), &wanted)) != NEVER) return time;
    }
    Outlook from = outlook(c);
    bool alike = a12_lines_are_alike(c);
    for (unsigned line = from.line; line < VISIBLE_LINES; line++) {
        bool known = !tall || sprites_are_regular(c, line_start(from, line + 1));
        unsigned rises = known ? a12_rises_on(c, line) : ANY_RISE;
        if (known && alike && line > from.line) {
            /* From here on every line has the same one rise, or none. */
            if (!rises || wanted > VISIBLE_LINES - line) break;
            line += wanted - 1;
            wanted = 1;
        }
        if ((time = count_rises(ppu, line_start(from, line), line == 0, rises, &wanted)) != NEVER) return time;
    }
    return line_start(from, VISIBLE_LINES);
}

uint64_t ppu_predict_rise(Console *c, uint64_t rises) {
    uint64_t time = next_rise(c, rises);
    return time == NEVER ? NEVER : timing_cycle(&c->timing, time, PHASE_END);
}

static uint64_t predict_line(const Console *c, uint64_t lines) {
    enum { SECOND_READ_DOT = 4 };
    const Ppu *ppu = &c->ppu;
    if (bus_is_unsettled(c)) return 0;
    if (!ppu->rendering) return NEVER;
    Outlook from = outlook(c);
    uint64_t line = from.line + (ppu->line < VISIBLE_LINES && ppu->dot > SECOND_READ_DOT) + lines - 1;
    uint64_t time = line < VISIBLE_LINES ? line_start(from, line) + SECOND_READ_DOT : line_start(from, VISIBLE_LINES);
    return timing_cycle(&c->timing, time, PHASE_END);
}

/* The prediction is kept, so that the board's other deadlines do not cut the PPU's runs of lines short. */
uint64_t ppu_predict_line_irq(Console *c) {
    if (c->cpu.cycle >= c->forecast.line_irq_at) {
        ppu_sync_background(c, PHASE_END);
        uint64_t lines = c->slot.board->lines->to_irq(c);
        c->forecast.line_irq_at = lines == NEVER ? NEVER : predict_line(c, lines);
    }
    return c->forecast.line_irq_at;
}
