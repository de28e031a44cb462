#include "core/machine/boards/parts/registers.h"

const Field register_fields[] = {FIELD_ARRAY("registers", Registers, values, ANY), {0}};

void registers_clear(Console *c) {
    *BOARD_STATE(Registers, c) = (Registers){0};
}
