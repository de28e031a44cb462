/* Every way to plug devices into a console, and random input for them. */
#pragma once

#include "core/machine/console/console.h"

/* Sets the devices of the nth valid combination, the Four Score's included. False after the last. */
bool nth_devices(unsigned n, ConsoleOptions *options);

/* Uses everything that is plugged in, and leaves each device at rest now and then. */
Input random_input(const ConsoleOptions *options, uint64_t *dice);
