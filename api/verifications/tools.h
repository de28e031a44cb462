/* What can be made from a verification that is done: its movie in another format, a comparison with another emulator's
 * run, and an encode. */
#pragma once

#include "api/http/call.h"

Handler tools_movie, tools_conversion, tools_desync, tools_video;
