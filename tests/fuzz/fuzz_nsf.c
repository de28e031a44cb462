/* Any bytes as an NSF. One that is read is described, and plays three frames with sound on and off, to one state. */
#include <string.h>

#include "core/formats/nsf/nsf.h"
#include "core/formats/state/state.h"
#include "tests/fuzz/roms.h"

static Bytes play(const Cartridge *cartridge, bool audio) {
    ConsoleOptions options = console_defaults(cartridge);
    options.audio = audio;
    Console *console = console_new(cartridge, &options, NULL);
    REQUIRE(console);
    for (unsigned frame = 0; frame < 3; frame++) console_run_frame(console, 0, false);
    Bytes state = {0};
    REQUIRE(state_save(console, false, &state, NULL) && state_load(console, bytes_span(&state), NULL));
    console_free(console);
    return state;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Span file = {data, size};
    Rom rom;
    if (!nsf_has_magic(file) || !parse_and_describe(&rom, file)) return 0;
    Cartridge *cartridge = cartridge_load(file, NULL);
    REQUIRE(!cartridge == !NSF_CONTAINER.supported(&rom, NULL));
    if (!cartridge) return 0;
    Bytes heard = play(cartridge, true), silent = play(cartridge, false);
    REQUIRE(heard.size == silent.size && memcmp(heard.data, silent.data, heard.size) == 0);
    bytes_free(&heard);
    bytes_free(&silent);
    cartridge_free(cartridge);
    return 0;
}
