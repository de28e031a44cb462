/* The picture, the memories and the state at any frame of a verification that is done. */
#pragma once

#include "api/http/call.h"

Handler frames_screenshot, frames_memory, frames_state;
