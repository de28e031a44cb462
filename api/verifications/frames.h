/* The picture, the memories, the state and the CPU at any frame of a verification that is done. */
#pragma once

#include "api/http/call.h"

Handler frames_screenshot, frames_memory, frames_state, frames_registers, frames_instructions;
