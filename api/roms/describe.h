/* What the service says about a .nes file. */
#pragma once

#include "api/json/writer.h"
#include "core/rom/rom.h"

/* Writes members into an open object. */
void rom_describe(Json *json, const Rom *rom);
