/* A state of stable-retro or FCEUX. One that loads must run, and must save as a state that loads again.
 *
 * The input is a mapper number, a byte whose lowest bit chooses CHR RAM, and the file.
 */
#include "core/formats/rom/load.h"
#include "core/formats/state/state.h"
#include "tests/fuzz/fuzz.h"

enum { MAPPER, FLAGS, SETTINGS };

static const Cartridge *cartridge_for(uint8_t mapper, bool chr_ram) {
    static Cartridge *cartridges[256][2];
    static uint8_t file[16 + KIB(64) + KIB(8)] = "NES\x1A\x04";
    if (cartridges[mapper][chr_ram]) return cartridges[mapper][chr_ram];
    file[5] = !chr_ram;
    file[6] = mapper << 4;
    file[7] = mapper & 0xF0;
    return cartridges[mapper][chr_ram] = cartridge_load((Span){file, sizeof file - chr_ram * KIB(8)}, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const Cartridge *cartridge = size >= SETTINGS ? cartridge_for(data[MAPPER], data[FLAGS] & 1) : NULL;
    if (!cartridge) return 0;
    ConsoleOptions options = console_defaults(cartridge);
    options.audio = data[FLAGS] & 2;
    Console *console = console_new(cartridge, &options, NULL);
    Bytes saved = {0};
    if (state_load(console, (Span){data + SETTINGS, size - SETTINGS}, NULL)) {
        REQUIRE(state_save(console, false, &saved, NULL) && state_load(console, bytes_span(&saved), NULL));
        console_run_frame(console, 0, true);
    }
    bytes_free(&saved);
    console_free(console);
    return 0;
}
