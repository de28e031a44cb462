/* Mapper 0, NROM: no registers, and the banks that the console starts with. */
#include "core/machine/boards/board.h"

static void map(Console *c) {
    (void)c;
}

const Board board_nrom = {.fields = (const Field[]){{0}}, .map = map};
