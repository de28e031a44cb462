/* Mappers 24 and 26, the VRC6. Mapper 26's board swaps A0 and A1. */
#include "core/machine/sound/chips/vrc6.h"
#include "core/machine/boards/konami/vrc_irq.h"
#include "core/machine/boards/parts/banks.h"

typedef struct {
    VrcIrq irq;
    uint8_t prg_16k, prg_8k, style, chr[8];
    Vrc6Sound sound;
} Vrc6;

static const Field fields[] = {
    VRC_IRQ_FIELDS(Vrc6),
    FIELD("prg_16k", Vrc6, prg_16k, 15),
    FIELD("prg_8k", Vrc6, prg_8k, 31),
    FIELD("style", Vrc6, style, ANY),
    FIELD_ARRAY("chr", Vrc6, chr, ANY),
    VRC6_SOUND_FIELDS(Vrc6, sound),
    {0},
};

/* Without OWN_A10 the lowest CHR line is always the register's lowest bit, even in a 2 KiB bank. */
enum { MODE = 0x03, ROM_NAMETABLES = 0x10, OWN_A10 = 0x20, RAM_ENABLE = 0x80 };

static unsigned pattern_bank(const Vrc6 *v, unsigned page) {
    unsigned mode = v->style & MODE;
    if (mode == 0 || (mode >= 2 && page < 4)) return v->chr[page];
    unsigned bank = v->chr[mode == 1 ? page / 2 : page / 2 + 2];
    return v->style & OWN_A10 ? with_bits(bank, 1, 0, page) : bank;
}

static unsigned nametable_bank(const Vrc6 *v, unsigned nametable) {
    unsigned mode = v->style & MODE, layout = v->style & 7;
    if (mode == 1) return v->chr[4 + nametable];
    unsigned bank = v->chr[6 + (layout >= 2 && layout <= 4 ? nametable & 1 : nametable >> 1)];
    if (!(v->style & OWN_A10) || mode == 2) return bank;
    Mirroring mirroring = mirroring_code((v->style >> 2 & 3) ^ (mode == 3));
    return with_bits(bank, 1, 0, mirrored_page(mirroring, nametable));
}

static void map_program(Console *c, const Vrc6 *v) {
    map_prg_pages(c, v->prg_16k * 2, v->prg_16k * 2 + 1, v->prg_8k);
}

static void map(Console *c) {
    const Vrc6 *v = BOARD_STATE(Vrc6, c);
    map_prg_ram(c, v->style & RAM_ENABLE, READ_WRITE);
    map_program(c, v);
    for (unsigned page = 0; page < 8; page++) map_chr(c, page * 0x400, KIB(1), pattern_bank(v, page));
    bool rom = v->style & ROM_NAMETABLES;
    for (unsigned i = 0; i < 4; i++) {
        unsigned bank = nametable_bank(v, i);
        map_ppu(c, 0x2000 + i * 0x400, KIB(1), rom ? CHIP_CHR : CHIP_VRAM, rom ? bank : bank & 1, READ_WRITE);
    }
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Vrc6 *v = BOARD_STATE(Vrc6, c);
    unsigned index = board_header(c)->mapper == 26 ? (address & 1) << 1 | (address >> 1 & 1) : address & 3;
    vrc6_sound_write(c, &v->sound, (address & 0xF000) | index, value);
    switch (address >> 12) {
    case 0x8: v->prg_16k = value & 15, map_program(c, v); break;
    case 0xC: v->prg_8k = value & 31, map_program(c, v); break;
    case 0xB:
        if (index == 3) v->style = value, map(c);
        break;
    case 0xD: v->chr[index] = value, map(c); break;
    case 0xE: v->chr[4 + index] = value, map(c); break;
    case 0xF:
        if (index == 0) v->irq.latch = value;
        if (index == 1) vrc_irq_control(c, value);
        if (index == 2) vrc_irq_acknowledge(c);
        break;
    default: break;
    }
}

static void run_sound(Console *c, Sound *sound, uint32_t cycles) {
    vrc6_sound_run(&BOARD_STATE(Vrc6, c)->sound, sound, cycles);
}

const Board board_vrc6 = {
    .fields = fields,
    .map = map,
    .write = write,
    .run = vrc_irq_run,
    .cycles_to_irq = vrc_cycles_to_irq,
    .sound = run_sound,
};
