/* A changed state file with a right checksum. One that loads must run, and one that is refused must change nothing.
 *
 * The input is SETTINGS bytes, then edits to the state of a random program on the chosen board. An edit is a record's
 * number, an offset of two bytes in its data, and the new byte. With RAW_TAIL the rest is appended as records instead.
 */
#include <string.h>
#include <zlib.h>

#include "core/formats/rom/load.h"
#include "core/formats/state/record.h"
#include "core/formats/state/state.h"
#include "core/machine/boards/catalogue.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/random_program.h"

enum { BOARD, FLAGS, SETTINGS };
enum { RAW_TAIL = 1, REFERENCE = 2, AUDIO = 4, RESET = 8, HIGH_RECORDS = 16 };
enum { EDIT_SIZE = 4, HEAD_SIZE = 44, CHECKSUM_SIZE = 4, MAX_RECORDS = 1024 };

typedef struct {
    Cartridge *cartridge;
    Bytes state;
    struct {
        size_t offset, size;
    } records[MAX_RECORDS];
    size_t record_count;
} Original;

static const Original *original_for(size_t board) {
    static Original originals[256];
    Original *original = &originals[board];
    if (original->cartridge) return original;
    Bytes file = random_program(board, (RandomBoard){catalogue_entry(board)->mapper, .chr_ram = board % 2});
    original->cartridge = cartridge_load(bytes_span(&file), NULL);
    bytes_free(&file);
    if (!original->cartridge) return NULL;
    ConsoleOptions options = console_defaults(original->cartridge);
    Console *console = console_new(original->cartridge, &options, NULL);
    for (int frame = 0; frame < 3; frame++) console_run_frame(console, 0, false);
    REQUIRE(state_save(console, false, &original->state, NULL));
    console_free(console);
    original->state.size -= CHECKSUM_SIZE;
    Span rest = {original->state.data + HEAD_SIZE, original->state.size - HEAD_SIZE};
    for (Record record; rest.size; original->record_count++) {
        REQUIRE(original->record_count < MAX_RECORDS && record_read(&rest, &record, NULL));
        original->records[original->record_count].offset = record.data - original->state.data;
        original->records[original->record_count].size = (size_t)record.width * record.count;
    }
    return original;
}

static Bytes changed_state(const Original *original, uint8_t flags, Span edits) {
    Bytes state = {0};
    bytes_append(&state, original->state.data, original->state.size);
    if (flags & RAW_TAIL) bytes_append(&state, edits.data, edits.size);
    for (size_t at = 0; !(flags & RAW_TAIL) && at + EDIT_SIZE <= edits.size; at += EDIT_SIZE) {
        const uint8_t *edit = edits.data + at;
        size_t number = edit[0] % original->record_count;
        if (flags & HIGH_RECORDS) number = original->record_count - 1 - number;
        state.data[original->records[number].offset + read_le(edit + 1, 2) % original->records[number].size] = edit[3];
    }
    bytes_append_le(&state, crc32_z(0, state.data, state.size), CHECKSUM_SIZE);
    return state;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const Original *original = size >= SETTINGS ? original_for(data[BOARD] % catalogue_count()) : NULL;
    if (!original) return 0;
    ConsoleOptions options = console_defaults(original->cartridge);
    options.reference = data[FLAGS] & REFERENCE;
    options.audio = data[FLAGS] & AUDIO;
    Console *console = console_new(original->cartridge, &options, NULL);
    Bytes state = changed_state(original, data[FLAGS], (Span){data + SETTINGS, size - SETTINGS});
    Bytes before = {0}, after = {0};
    REQUIRE(state_save(console, false, &before, NULL));
    if (state_load(console, bytes_span(&state), NULL)) {
        console_run_frame(console, 0, true);
        console_run_frame(console, data[FLAGS] & RESET ? INPUT_RESET : BUTTON_A, false);
        REQUIRE(state_save(console, true, &after, NULL));
    } else {
        REQUIRE(state_save(console, false, &after, NULL));
        REQUIRE(before.size == after.size && !memcmp(before.data, after.data, after.size));
    }
    bytes_free(&state);
    bytes_free(&before);
    bytes_free(&after);
    console_free(console);
    return 0;
}
