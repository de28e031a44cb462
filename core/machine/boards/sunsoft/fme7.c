/* Mapper 69, the FME-7 and the Sunsoft 5A and 5B: sixteen registers behind a command port. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"
#include "core/machine/sound/chips/sunsoft5b.h"

typedef struct {
    uint16_t count;
    uint8_t command, chr[8], low_bank, prg[3], mirroring, irq_control;
    Sunsoft5bSound sound;
} Fme7;

static const Field fields[] = {
    FIELD("count", Fme7, count, ANY),
    FIELD("command", Fme7, command, 15),
    FIELD_ARRAY("chr", Fme7, chr, ANY),
    FIELD("low_bank", Fme7, low_bank, ANY),
    FIELD_ARRAY("prg", Fme7, prg, 63),
    FIELD("mirroring", Fme7, mirroring, 3),
    FIELD("irq_control", Fme7, irq_control, ANY),
    SUNSOFT5B_SOUND_FIELDS(Fme7, sound),
    {0},
};

enum { SELECT_RAM = 0x40, RAM_ENABLE = 0x80, IRQ_ENABLE = 0x01, COUNT_ENABLE = 0x80 };

static void map_program(Console *c, const Fme7 *f) {
    Chip low = !(f->low_bank & SELECT_RAM) ? CHIP_PRG_ROM : f->low_bank & RAM_ENABLE ? CHIP_PRG_RAM : CHIP_NONE;
    map_cpu(c, 0x6000, KIB(8), low, f->low_bank & 63, low == CHIP_PRG_RAM ? READ_WRITE : READ_ONLY);
    map_prg_pages(c, f->prg[0], f->prg[1], f->prg[2]);
}

static void map(Console *c) {
    const Fme7 *f = BOARD_STATE(Fme7, c);
    map_program(c, f);
    map_chr_pages(c, f->chr);
    map_nametables(c, mirroring_code(f->mirroring));
}

/* The chip's own state at power-on is unknown, and a trainer has to be in view. */
static void power(Console *c) {
    if (board_header(c)->trainer) BOARD_STATE(Fme7, c)->low_bank = SELECT_RAM | RAM_ENABLE;
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Fme7 *f = BOARD_STATE(Fme7, c);
    if (address >= 0xC000) sunsoft5b_sound_write(c, &f->sound, address & 0xE000, value);
    if ((address & 0xE000) == 0x8000) f->command = value & 15;
    if ((address & 0xE000) != 0xA000) return;
    switch (f->command) {
    case 0x8: f->low_bank = value, map_program(c, f); break;
    case 0x9:
    case 0xA:
    case 0xB: f->prg[f->command - 9] = value & 63, map_program(c, f); break;
    case 0xC: f->mirroring = value & 3, map(c); break;
    case 0xD: f->irq_control = value, board_set_irq(c, false); break;
    case 0xE:
    case 0xF: f->count = with_bits(f->count, 0xFF, (f->command & 1) * 8, value); break;
    default: f->chr[f->command & 7] = value, map_chr(c, f->command * 0x400, KIB(1), value);
    }
}

static void run(Console *c, uint32_t cycles) {
    Fme7 *f = BOARD_STATE(Fme7, c);
    if (!(f->irq_control & COUNT_ENABLE)) return;
    if (count_down(&f->count, 0xFFFF, cycles) && (f->irq_control & IRQ_ENABLE)) board_set_irq(c, true);
}

static uint64_t cycles_to_irq(const Console *c) {
    const Fme7 *f = BOARD_STATE(const Fme7, c);
    return (f->irq_control & COUNT_ENABLE) && (f->irq_control & IRQ_ENABLE) ? f->count + 1U : NEVER;
}

static void run_sound(Console *c, Sound *sound, uint32_t cycles) {
    sunsoft5b_sound_run(&BOARD_STATE(Fme7, c)->sound, sound, cycles);
}

const Board board_fme7 = {
    .fields = fields,
    .power = power,
    .map = map,
    .write = write,
    .run = run,
    .cycles_to_irq = cycles_to_irq,
    .sound = run_sound,
};
