/* Any bytes as a UNIF file. One that is read converts to a NES 2.0 file with the same data, and runs a frame. */
#include <string.h>

#include "api/roms/description.h"
#include "core/formats/rom/load.h"
#include "core/formats/rom/unif.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/roms.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Span file = {data, size};
    Rom rom, other;
    if (!UNIF_CONTAINER.has_signature(file) || !parse_and_describe(&rom, file)) return 0;
    Bytes converted = {0}, chips = {0};
    if (unif_to_nes2(file, false, &converted, NULL)) {
        rom_append_data(&rom, &chips);
        REQUIRE(rom_parse(&other, bytes_span(&converted), NULL) && rom_data(&other).size == chips.size);
        REQUIRE(memcmp(rom_data(&other).data, chips.data, chips.size) == 0);
    }
    bytes_free(&converted);
    bytes_free(&chips);

    Cartridge *cartridge = cartridge_load(file, NULL);
    REQUIRE(!cartridge == !cartridge_supported(&rom.header, NULL));
    if (!cartridge) return 0;
    Console *console = start_console(cartridge);
    console_run_frame(console, 0, true);
    console_free(console);
    cartridge_free(cartridge);
    return 0;
}
