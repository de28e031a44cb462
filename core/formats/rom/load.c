#include "core/formats/rom/load.h"

#include <nettle/sha2.h>

#include "core/formats/rom/container.h"

Cartridge *cartridge_load_with_bios(Span file, Span fds_bios, Error *error) {
    Rom rom;
    if (!rom_parse(&rom, file, error)) return NULL;
    CartridgeParts parts = {rom.header, rom.prg, rom.chr, rom.trainer, {0}};
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, file.size, file.data);
    sha256_digest(&hash, sizeof parts.id, parts.id);
    Bytes storage = {0};
    bool assembled = !rom.container || rom.container->assemble(&rom, fds_bios, &parts, &storage, error);
    Cartridge *cartridge = assembled ? cartridge_new(&parts, error) : NULL;
    bytes_free(&storage);
    return cartridge;
}
