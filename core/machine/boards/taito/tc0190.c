/* Mapper 33, Taito's TC0190, and mapper 48, the TC0690, which moves the mirroring bit and adds a scanline IRQ. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/line_counter.h"

typedef struct {
    uint8_t prg[2], chr[6];
    bool horizontal;
    LineCounter irq;
} Tc0190;

static const Field fields[] = {
    FIELD_ARRAY("prg", Tc0190, prg, 63),
    FIELD_ARRAY("chr", Tc0190, chr, ANY),
    FIELD("horizontal", Tc0190, horizontal, 1),
    LINE_COUNTER_FIELDS(Tc0190),
    {0},
};

enum { IRQ_DELAY = 4, LATE_IRQ_DELAY = 22 };

static void map(Console *c) {
    const Tc0190 *t = BOARD_STATE(Tc0190, c);
    map_prg_swappable(c, t->prg, false);
    for (unsigned i = 0; i < 2; i++) map_chr(c, i * 0x800, KIB(2), t->chr[i]);
    for (unsigned i = 2; i < 6; i++) map_chr(c, (i + 2) * 0x400, KIB(1), t->chr[i]);
    map_nametables(c, horizontal_if(t->horizontal));
}

static void write_bank(Console *c, uint16_t address, uint8_t value) {
    Tc0190 *t = BOARD_STATE(Tc0190, c);
    unsigned index = (address >> 11 & 4) | (address & 3);
    if (index < 2)
        t->prg[index] = value & 63;
    else
        t->chr[index - 2] = value;
    map(c);
}

static void write_tc0190(Console *c, uint16_t address, uint8_t value) {
    if ((address & 0xC000) != 0x8000) return;
    if ((address & 0xA003) == 0x8000) BOARD_STATE(Tc0190, c)->horizontal = value & 0x40;
    write_bank(c, address, value);
}

static void write_tc0690(Console *c, uint16_t address, uint8_t value) {
    static const LineRegister IRQ_REGISTERS[] = {LINE_LATCH, LINE_RELOAD, LINE_ENABLE, LINE_DISABLE};
    Tc0190 *t = BOARD_STATE(Tc0190, c);
    if ((address & 0xC000) == 0x8000) write_bank(c, address, value);
    if ((address & 0xE000) == 0xC000) line_counter_write(c, &t->irq, IRQ_REGISTERS[address & 3], ~value);
    if ((address & 0xE003) == 0xE000) t->horizontal = value & 0x40, map(c);
}

static void a12_rise(Console *c) {
    if (!line_counter_clock(&BOARD_STATE(Tc0190, c)->irq)) return;
    board_raise_irq_in(c, board_has_quirk(c, QUIRK_TC0690_LATE_IRQ) ? LATE_IRQ_DELAY : IRQ_DELAY);
}

static uint64_t rises_to_irq(const Console *c) {
    return line_counter_clocks_to_irq(&BOARD_STATE(const Tc0190, c)->irq);
}

const Board board_tc0190 = {.fields = fields, .map = map, .write = write_tc0190};

const Board board_tc0690 = {
    .fields = fields,
    .map = map,
    .write = write_tc0690,
    .a12_rise = a12_rise,
    .rises_to_irq = rises_to_irq,
};
