/* Any bytes as a .nes file. One that loads also runs a frame. */
#include "core/formats/rom/load.h"
#include "core/machine/console/console.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Span file = {data, size};
    Error error = {0};
    Rom rom;
    if (!rom_parse(&rom, file, &error)) {
        REQUIRE(error.code && *error.detail);
        return 0;
    }
    if (rom.container) return 0; /* which has a target of its own */
    size_t parts = rom.trainer.size + rom.prg.size + rom.chr.size + rom.hints.size + rom.prom.size + rom.misc.size +
                   rom.title.size + rom.extra.size;
    REQUIRE(ROM_HEADER_SIZE + parts == size);

    Cartridge *cartridge = cartridge_load(file, &error);
    REQUIRE(!cartridge == !cartridge_supported(&rom.header, NULL));
    if (!cartridge) return 0;
    ConsoleOptions options = console_defaults(cartridge);
    Console *console = console_new(cartridge, &options, &error);
    REQUIRE(console);
    console_run_frame(console, 0, true);
    console_free(console);
    cartridge_free(cartridge);
    return 0;
}
