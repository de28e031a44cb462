#include "core/formats/rom/load.h"

#include <nettle/sha2.h>

Cartridge *cartridge_load(Span file, Error *error) {
    Rom rom;
    if (!rom_parse(&rom, file, error)) return NULL;
    CartridgeParts parts = {rom.header, rom.prg, rom.chr, rom.trainer, {0}};
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, file.size, file.data);
    sha256_digest(&hash, sizeof parts.id, parts.id);
    return cartridge_new(&parts, error);
}
