/* Loading the savestates of stable-retro (FCEUmm) and of FCEUX. docs/state-file.md says what is carried over. */
#pragma once

#include "core/machine/console/console.h"

/* Whether the file starts as one of these states does. */
bool fceu_recognise(Span file);

/* Such a state names no ROM or controllers, so the console keeps its own. Its profile becomes that of the emulator,
 * unless it is that already. If the state is refused, the console is as it was. */
bool fceu_import(Console *console, Span file, Error *error);
