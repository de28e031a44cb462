/* The Family Trainer, the Famicom's Power Pad. It has the same twelve sensors, which the game scans a row at a time. */
#include "core/machine/ports/device.h"

enum { ROWS = 3, COLUMNS = 4, TOP_ROW_OUTPUT = 0x04 };

/* An output that is low selects its row. A column's line is low if a sensor is pressed in a selected row. */
static uint8_t lines(const Console *c, const Plug *plug, unsigned port) {
    (void)port;
    AccessoryInput pressed = input_get(current_input(c), ACCESSORY_POWER_PAD, plug->nth), columns = 0;
    for (unsigned row = 0; row < ROWS; row++)
        if (!(c->ports.outputs & TOP_ROW_OUTPUT >> row)) columns |= pressed >> row * COLUMNS;
    uint8_t high = 0;
    for (unsigned column = 0; column < COLUMNS; column++)
        if (!(columns >> column & 1)) high |= LINE_D4 >> column;
    return high;
}

const Device device_family_trainer = {.lines = lines};
