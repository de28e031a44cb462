/* Mapper 91: two PRG and four CHR banks. J.Y. Company's board has an outer bank, and an IRQ after 64 unfiltered rises
 * of PPU A12. Submapper 1, the EJ-006-1, switches the mirroring, and counts down by five on every fourth cycle. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"
#include "core/machine/boards/parts/ppu_bus.h"

typedef struct {
    uint16_t count;
    uint8_t prg[2], chr[4], outer, prescaler;
    bool vertical, counting, a12;
} Jy830623;

enum { RISES = 64, CYCLES_A_STEP = 4, STEP = 5, IRQ_STOP = 6 };

static const Field fields[] = {
    FIELD("count", Jy830623, count, ANY),
    FIELD_ARRAY("prg", Jy830623, prg, 15),
    FIELD_ARRAY("chr", Jy830623, chr, ANY),
    FIELD("outer", Jy830623, outer, 7),
    FIELD("prescaler", Jy830623, prescaler, CYCLES_A_STEP - 1),
    FIELD("vertical", Jy830623, vertical, 1),
    FIELD("counting", Jy830623, counting, 1),
    FIELD("a12", Jy830623, a12, 1),
    {0},
};

static bool is_ej006(const Console *c) {
    return board_header(c)->submapper == 1;
}

static void map(Console *c) {
    const Jy830623 *b = BOARD_STATE(Jy830623, c);
    unsigned base = (b->outer & 6) << 3;
    unmap_prg_ram(c);
    for (unsigned i = 0; i < 2; i++) map_prg(c, 0x8000 + i * 0x2000, KIB(8), base | b->prg[i]);
    map_prg(c, 0xC000, KIB(16), base >> 1 | 7);
    for (unsigned i = 0; i < 4; i++) map_chr(c, i * 0x800, KIB(2), (b->outer & 1) << 8 | b->chr[i]);
    if (is_ej006(c)) map_nametables(c, horizontal_if(!b->vertical));
    watch_ppu_bus(c, b->counting && !is_ej006(c));
}

static void reset(Console *c) {
    BOARD_STATE(Jy830623, c)->outer = 0;
}

static void write_irq(Console *c, Jy830623 *b, bool start) {
    b->counting = start;
    b->prescaler = 0;
    if (!start) board_set_irq(c, false);
    if (!start || is_ej006(c)) return;
    b->count = RISES;
    b->a12 = ppu_line_now(c, 0x1000);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Jy830623 *b = BOARD_STATE(Jy830623, c);
    unsigned index = address & (is_ej006(c) ? 7 : 3);
    if ((address & 0xF000) == 0x6000) {
        if (index < 4)
            b->chr[index] = value;
        else if (index < 6)
            b->vertical = index & 1;
        else
            b->count = with_bits(b->count, 0xFF, index & 1 ? 8 : 0, value);
    } else if ((address & 0xF000) == 0x7000) {
        if (index < 2)
            b->prg[index] = value & 15;
        else if (!is_ej006(c) || index >= IRQ_STOP)
            write_irq(c, b, index & 1);
    } else if ((address & 0xE000) == 0x8000 && !is_ej006(c)) {
        b->outer = address & 7;
    }
    map(c);
}

static void ppu_idle(Console *c, uint16_t address) {
    Jy830623 *b = BOARD_STATE(Jy830623, c);
    if (line_rises(&b->a12, address & 0x1000) && count_to_zero(&b->count, 1)) board_set_irq(c, true);
}

static uint8_t ppu_read(Console *c, uint16_t address, uint8_t mapped) {
    ppu_idle(c, address);
    return mapped;
}

static void run(Console *c, uint32_t cycles) {
    Jy830623 *b = BOARD_STATE(Jy830623, c);
    if (!b->counting || !is_ej006(c)) return;
    cycles += b->prescaler;
    b->prescaler = cycles % CYCLES_A_STEP;
    if (count_to_zero(&b->count, cycles / CYCLES_A_STEP * STEP)) board_set_irq(c, true);
}

/* A12 cannot rise twice in a cycle. */
static uint64_t cycles_to_irq(const Console *c) {
    const Jy830623 *b = BOARD_STATE(const Jy830623, c);
    if (!b->counting || !b->count) return NEVER;
    return is_ej006(c) ? (b->count + STEP - 1) / STEP * CYCLES_A_STEP - b->prescaler : b->count;
}

const Board board_jy830623 = {
    .fields = fields,
    .reset = reset,
    .map = map,
    .write = write,
    .run = run,
    .ppu_read = ppu_read,
    .ppu_idle = ppu_idle,
    .cycles_to_irq = cycles_to_irq,
};
