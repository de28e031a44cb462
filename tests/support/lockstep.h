/* The differential test: one ROM on consoles that differ in every way that must not matter.
 *
 * The reference runs with all shortcuts off. Beside it run a console that draws, one that does not, one with the
 * portable painter and sound, and one that is forked, or saved and loaded, between frames. */
#pragma once

#include "tests/support/machine.h"

enum { LOCKSTEP_RIVALS = 4 };

typedef struct {
    const char *name;
    Machine reference;
    Console *rivals[LOCKSTEP_RIVALS];
} Lockstep;

/* `name` is borrowed, for the messages. */
Lockstep lockstep_open(Span rom, ConsoleOptions options, const char *name);
void lockstep_close(Lockstep *lockstep);

/* Runs a frame on each, and fails unless all have the reference's state, and those that drew have its picture. */
void lockstep_frame(Lockstep *lockstep, Input input);

/* Moves all of them on by some frames quickly, without the reference, to reach a later part of a game. */
void lockstep_skip(Lockstep *lockstep, const Input *inputs, size_t count);
