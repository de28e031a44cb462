/* What a disk image or a UNIF file holds, for its description. */
#pragma once

#include "api/json/writer.h"
#include "core/formats/rom/rom.h"

/* Writes the member `disk` or `unif` into an open object. An iNES file has neither. */
void contents_write(const Rom *rom, Json *json);
