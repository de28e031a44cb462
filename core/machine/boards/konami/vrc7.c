/* Mapper 85, the VRC7. A3 (submapper 1) or A4 (submapper 2) chooses the second register of each pair. */
#include "core/machine/sound/chips/vrc7.h"
#include "core/machine/boards/konami/vrc_irq.h"
#include "core/machine/boards/parts/banks.h"

typedef struct {
    VrcIrq irq;
    uint8_t prg[3], chr[8], control;
    Vrc7Sound sound;
} Vrc7;

static const Field fields[] = {
    VRC_IRQ_FIELDS(Vrc7),
    FIELD_ARRAY("prg", Vrc7, prg, 63),
    FIELD_ARRAY("chr", Vrc7, chr, ANY),
    FIELD("control", Vrc7, control, ANY),
    VRC7_SOUND_FIELDS(Vrc7, sound),
    {0},
};

enum { SOUND_RESET = 0x40, RAM_ENABLE = 0x80 };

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
    if (index == 3 && !(v->control & SOUND_RESET)) vrc7_sound_write(c, &v->sound, 0x9010 | (address & 0x20), value);
    if (index == 12 && value & SOUND_RESET) vrc7_sound_reset(c, &v->sound);
    if (index == 12) v->control = value;
    if (index == 13) v->irq.latch = value;
    if (index == 14) vrc_irq_control(c, value);
    if (index == 15) vrc_irq_acknowledge(c);
    if (index <= 12 && index != 3) map(c);
}

/* Submapper 1's board has no resonator, and no way to mix the sound in. */
static void run_sound(Console *c, Sound *sound, uint32_t cycles) {
    if (board_header(c)->submapper != 1) vrc7_sound_run(&BOARD_STATE(Vrc7, c)->sound, VRC7_ROM, sound, cycles);
}

const Board board_vrc7 = {
    .fields = fields,
    .map = map,
    .write = write,
    .run = vrc_irq_run,
    .cycles_to_irq = vrc_cycles_to_irq,
    .sound = run_sound,
};
