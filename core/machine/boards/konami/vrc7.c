/* Mapper 85, the VRC7. A3 (submapper 1) or A4 (submapper 2) chooses the second register of each pair. */
#include "core/machine/boards/konami/vrc_irq.h"
#include "core/machine/boards/parts/banks.h"

typedef struct {
    VrcIrq irq;
    uint8_t prg[3], chr[8], control;
} Vrc7;

static const Field fields[] = {
    VRC_IRQ_FIELDS(Vrc7),
    FIELD_ARRAY("prg", Vrc7, prg, 63),
    FIELD_ARRAY("chr", Vrc7, chr, ANY),
    FIELD("control", Vrc7, control, ANY),
    {0},
};

enum { RAM_ENABLE = 0x80 };

static void map(Console *c) {
    const Vrc7 *v = BOARD_STATE(Vrc7, c);
    map_prg_ram(c, v->control & RAM_ENABLE, READ_WRITE);
    map_prg_pages(c, v->prg[0], v->prg[1], v->prg[2]);
    map_chr_pages(c, v->chr);
    map_nametables(c, mirroring_code(v->control));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    Vrc7 *v = BOARD_STATE(Vrc7, c);
    unsigned submapper = board_header(c)->submapper, line = submapper == 1 ? 0x08 : submapper == 2 ? 0x10 : 0x18;
    unsigned index = (address >> 11 & 14) | ((address & line) != 0);
    if (index < 3) v->prg[index] = value & 63;
    if (index >= 4 && index < 12) v->chr[index - 4] = value;
    if (index == 12) v->control = value;
    if (index == 13) v->irq.latch = value;
    if (index == 14) vrc_irq_control(c, value);
    if (index == 15) vrc_irq_acknowledge(c);
    if (index <= 12 && index != 3) map(c); /* register 3 is the sound's */
}

const Board board_vrc7 = {
    .fields = fields,
    .map = map,
    .write = write,
    .run = vrc_irq_run,
    .cycles_to_irq = vrc_cycles_to_irq,
};
