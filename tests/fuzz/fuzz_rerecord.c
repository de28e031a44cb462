/* Any bytes as the inputs that a savestate carries: 16 bytes of counts, then the runs. They must survive being saved
 * again, and being written as a movie must not crash. */
#include "core/formats/movie/lines.h"
#include "core/formats/movie/rerecord.h"
#include "core/formats/rom/load.h"
#include "core/formats/state/state.h"
#include "tests/fuzz/fuzz.h"

enum { COUNTS_SIZE = 16, MOST_FRAMES_WRITTEN = 1000 };

static const Console *demo_console(void) {
    static Console *console;
    if (!console) {
        const Cartridge *cartridge = cartridge_load(demo_file(), NULL);
        ConsoleOptions options = console_defaults(cartridge);
        console = console_new(cartridge, &options, NULL);
    }
    return console;
}

static void check_recording(const Recorder *recorder) {
    Bytes state = {0}, movie = {0};
    Recorder again = {0};
    REQUIRE(state_save(demo_console(), false, &state, NULL) && rerecord_attach(recorder, &state, NULL));
    REQUIRE(rerecord_read(bytes_span(&state), &again, NULL) && again.log.frames == recorder->log.frames);
    REQUIRE(again.pressed == recorder->pressed && again.rerecords == recorder->rerecords);
    Rom rom;
    ConsoleOptions start = console_options(demo_console());
    REQUIRE(rom_parse(&rom, demo_file(), NULL));
    recorder_write(recorder, "fm2", &start, &rom, NULL, &movie, NULL);
    recorder_write(recorder, "bk2", &start, &rom, NULL, &movie, NULL);
    recorder_free(&again);
    bytes_free(&state);
    bytes_free(&movie);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Bytes state = {0};
    REQUIRE(state_save(demo_console(), false, &state, NULL));
    state_add_note(&state, STATE_NOTE_PREFIX "counts", (Span){data, size < COUNTS_SIZE ? size : COUNTS_SIZE});
    state_add_note(&state, STATE_NOTE_PREFIX "inputs", span_after((Span){data, size}, COUNTS_SIZE));
    Recorder recorder = {0};
    if (rerecord_read(bytes_span(&state), &recorder, NULL) && recorder.log.frames <= MOST_FRAMES_WRITTEN)
        check_recording(&recorder);
    recorder_free(&recorder);
    bytes_free(&state);
    return 0;
}
