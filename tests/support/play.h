/* Pad input for a game that no one has scripted. */
#pragma once

#include "core/machine/console/console.h"

/* Taps Start and A to get past the titles, then mostly runs right and jumps. It depends on the frame alone. */
static inline Input aimless_input(unsigned frame) {
    static const uint8_t MOVES[] = {BUTTON_RIGHT, BUTTON_RIGHT | BUTTON_A, BUTTON_RIGHT | BUTTON_B, BUTTON_LEFT,
                                    BUTTON_UP,    BUTTON_RIGHT | BUTTON_A, BUTTON_DOWN | BUTTON_A,  BUTTON_B};
    if (frame < 600) return frame % 120 >= 116 ? BUTTON_START : frame % 120 / 4 == 14 ? BUTTON_A : 0;
    return MOVES[frame / 16 * 2654435761U >> 29];
}
