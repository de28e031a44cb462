/* Mapper 64, Tengen's RAMBO-1: an MMC3 with three more bank registers, whose counter can also take every fourth CPU
 * cycle. Its IRQ comes a little after the clock that causes it. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/line_counter.h"

typedef struct {
    uint8_t select, banks[16], mirroring, prescaler;
    bool cycle_mode, irq_next_cycle;
    LineCounter irq;
} Rambo1;

static const Field fields[] = {
    FIELD("select", Rambo1, select, ANY),
    FIELD_ARRAY("banks", Rambo1, banks, ANY),
    FIELD("mirroring", Rambo1, mirroring, 1),
    FIELD("prescaler", Rambo1, prescaler, 3),
    FIELD("cycle_mode", Rambo1, cycle_mode, 1),
    FIELD("irq_next_cycle", Rambo1, irq_next_cycle, 1),
    LINE_COUNTER_FIELDS(Rambo1),
    {0},
};

enum { ALL_1K = 0x20, SWAP_PRG = 0x40, SWAP_CHR = 0x80, LINE_IRQ_DELAY = 2 };

static void map(Console *c) {
    static const uint8_t CHR_REGISTER[] = {0, 8, 1, 9, 2, 3, 4, 5};
    const Rambo1 *r = BOARD_STATE(Rambo1, c);
    bool swapped = r->select & SWAP_PRG;
    map_prg_pages(c, r->banks[swapped ? 15 : 6], r->banks[7], r->banks[swapped ? 6 : 15]);
    for (unsigned page = 0; page < 8; page++) {
        bool paired = page < 4 && !(r->select & ALL_1K);
        unsigned bank = paired ? with_bits(r->banks[page / 2], 1, 0, page) : r->banks[CHR_REGISTER[page]];
        map_chr(c, (r->select & SWAP_CHR ? page ^ 4 : page) * 0x400, KIB(1), bank);
    }
    map_nametables(c, horizontal_if(r->mirroring));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Rambo1 *r = BOARD_STATE(Rambo1, c);
    if (address >= 0xC000) line_counter_write(c, &r->irq, (address >> 12 & 2) | (address & 1), value);
    switch (address & 0xE001) {
    case 0x8000: r->select = value, map(c); break;
    case 0x8001: r->banks[r->select & 15] = value, map(c); break;
    case 0xA000: r->mirroring = value & 1, map(c); break;
    case 0xC001: r->cycle_mode = value & 1, r->prescaler = 0; break;
    case 0xE000: r->irq_next_cycle = false; break;
    default: break;
    }
}

/* A reload that the program asked for sets the lowest bit of a count that is not zero (Klax). */
static bool clock_counter(LineCounter *irq) {
    bool asked = irq->reload, due = line_counter_clock(irq);
    if (asked && irq->count) irq->count |= 1;
    return due;
}

static void a12_rise(Console *c) {
    Rambo1 *r = BOARD_STATE(Rambo1, c);
    if (!r->cycle_mode && clock_counter(&r->irq)) board_raise_irq_in(c, LINE_IRQ_DELAY);
}

/* Tells whether any of these cycles calls for an IRQ. */
static bool count_cycles(Rambo1 *r, uint64_t cycles) {
    uint64_t clocks = (r->prescaler + cycles) / 4;
    r->prescaler = (r->prescaler + cycles) % 4;
    if (!clocks) return false;
    LineCounter *irq = &r->irq;
    bool due = clock_counter(irq);
    if (--clocks < irq->count) {
        irq->count -= clocks;
        return due;
    }
    unsigned period = irq->latch + 1;
    irq->count = (period - (clocks - irq->count) % period) % period;
    return irq->enabled;
}

static void run(Console *c, uint32_t cycles) {
    Rambo1 *r = BOARD_STATE(Rambo1, c);
    if (r->irq_next_cycle) board_set_irq(c, true);
    if (r->cycle_mode && count_cycles(r, cycles - 1)) board_set_irq(c, true);
    r->irq_next_cycle = r->cycle_mode && count_cycles(r, 1);
}

static uint64_t cycles_to_irq(const Console *c) {
    const Rambo1 *r = BOARD_STATE(const Rambo1, c);
    if (r->irq_next_cycle) return 1;
    if (!r->cycle_mode || !r->irq.enabled || board_irq(c)) return NEVER;
    return line_counter_clocks_to_irq(&r->irq) * 4 - r->prescaler + 1;
}

static uint64_t rises_to_irq(const Console *c) {
    const Rambo1 *r = BOARD_STATE(const Rambo1, c);
    return r->cycle_mode ? NEVER : line_counter_clocks_to_irq(&r->irq);
}

const Board board_rambo1 = {
    .fields = fields,
    .map = map,
    .write = write,
    .run = run,
    .a12_rise = a12_rise,
    .cycles_to_irq = cycles_to_irq,
    .rises_to_irq = rises_to_irq,
};
