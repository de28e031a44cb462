/* Mapper 67, the Sunsoft-3. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"

typedef struct {
    uint16_t count;
    uint8_t prg, chr[4], mirroring;
    bool counting, low_byte_next;
} Sunsoft3;

static const Field fields[] = {
    FIELD("count", Sunsoft3, count, ANY),
    FIELD("prg", Sunsoft3, prg, 15),
    FIELD_ARRAY("chr", Sunsoft3, chr, 63),
    FIELD("mirroring", Sunsoft3, mirroring, 3),
    FIELD("counting", Sunsoft3, counting, 1),
    FIELD("low_byte_next", Sunsoft3, low_byte_next, 1),
    {0},
};

static void map(Console *c) {
    const Sunsoft3 *s = BOARD_STATE(Sunsoft3, c);
    map_prg(c, 0x8000, KIB(16), s->prg);
    for (unsigned i = 0; i < 4; i++) map_chr(c, i * 0x800, KIB(2), s->chr[i]);
    map_nametables(c, mirroring_code(s->mirroring));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    if (!(address & 0x0800)) {
        board_set_irq(c, false);
        return;
    }
    Sunsoft3 *s = BOARD_STATE(Sunsoft3, c);
    switch (address >> 12) {
    case 0xC:
        s->count = with_bits(s->count, 0xFF, s->low_byte_next ? 0 : 8, value);
        s->low_byte_next = !s->low_byte_next;
        break;
    case 0xD: s->counting = value & 0x10, s->low_byte_next = false; break;
    case 0xE: s->mirroring = value & 3, map(c); break;
    case 0xF: s->prg = value & 15, map(c); break;
    default: s->chr[address >> 12 & 3] = value & 63, map(c);
    }
}

static void run(Console *c, uint32_t cycles) {
    Sunsoft3 *s = BOARD_STATE(Sunsoft3, c);
    if (!s->counting || !count_down(&s->count, 0xFFFF, cycles)) return;
    s->count = 0xFFFF;
    s->counting = false;
    board_set_irq(c, true);
}

static uint64_t cycles_to_irq(const Console *c) {
    const Sunsoft3 *s = BOARD_STATE(const Sunsoft3, c);
    return s->counting ? s->count + 1U : NEVER;
}

const Board board_sunsoft3 = {.fields = fields, .map = map, .write = write, .run = run, .cycles_to_irq = cycles_to_irq};
