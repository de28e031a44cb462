/* Any bytes as an NSF. One that is read is described, and plays with sound on and off, to one state. Most play for a
 * few scanlines, which is enough for the seeds' short play period, and some for three whole frames. */
#include <string.h>

#include "core/formats/nsf/nsf.h"
#include "core/formats/state/state.h"
#include "tests/fuzz/roms.h"

static Bytes play(const Cartridge *cartridge, bool audio, bool at_length) {
    enum { LAST_LINES = 240 - 16 };
    ConsoleOptions options = console_defaults(cartridge);
    options.audio = audio;
    if (!at_length) options.profile.start_line = LAST_LINES;
    Console *console = console_new(cartridge, &options, NULL);
    REQUIRE(console);
    for (unsigned frame = 0; frame < (at_length ? 3 : 1); frame++) console_run_frame(console, 0, false);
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
    bool at_length = is_one_in(16, data, size);
    Bytes heard = play(cartridge, true, at_length), silent = play(cartridge, false, at_length);
    REQUIRE(heard.size == silent.size && memcmp(heard.data, silent.data, heard.size) == 0);
    bytes_free(&heard);
    bytes_free(&silent);
    cartridge_free(cartridge);
    return 0;
}
