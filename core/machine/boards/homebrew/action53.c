/* Mapper 28, the Action 53 multicart, which imitates the common discrete boards inside an outer bank. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t select, chr, inner, mode, outer;
} Action53;

static const Field fields[] = {
    FIELD("select", Action53, select, 3), FIELD("chr", Action53, chr, 3),       FIELD("inner", Action53, inner, 15),
    FIELD("mode", Action53, mode, 63),    FIELD("outer", Action53, outer, ANY), {0},
};

enum { SELECT_CHR, SELECT_INNER, SELECT_MODE, SELECT_OUTER };
enum { TWO_SCREENS = 0x02, FIX_HIGH = 0x04, PRG_16K = 0x08 };

static unsigned prg_bank(const Action53 *a, bool high) {
    unsigned outer = a->outer * 2 + high, game_mask = (2 << (a->mode >> 4)) - 1;
    if (!(a->mode & PRG_16K)) return with_bits(outer, game_mask, 0, a->inner * 2 + high);
    bool fixed = high == ((a->mode & FIX_HIGH) != 0);
    return fixed ? outer : with_bits(outer, game_mask, 0, a->inner);
}

static void map(Console *c) {
    const Action53 *a = BOARD_STATE(Action53, c);
    map_prg(c, 0x8000, KIB(16), prg_bank(a, false));
    map_prg(c, 0xC000, KIB(16), prg_bank(a, true));
    map_chr(c, 0x0000, KIB(8), a->chr);
    map_nametables(c, mirroring_code(a->mode ^ 2));
}

static void power(Console *c) {
    BOARD_STATE(Action53, c)->outer = 0xFF;
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Action53 *a = BOARD_STATE(Action53, c);
    if (address >> 12 == 0x5) a->select = (value >> 6 & 2) | (value & 1);
    if (address < 0x8000) return;
    if (a->select <= SELECT_INNER && !(a->mode & TWO_SCREENS)) a->mode = with_bits(a->mode, 1, 0, value >> 4);
    switch (a->select) {
    case SELECT_CHR: a->chr = value & 3; break;
    case SELECT_INNER: a->inner = value & 15; break;
    case SELECT_MODE: a->mode = value & 63; break;
    default: a->outer = value;
    }
    map(c);
}

const Board board_action53 = {.fields = fields, .power = power, .map = map, .write = write};
