/* Any program on any board. The fast paths must leave the same state and picture as the reference, and that state
 * must load.
 *
 * The input is SETTINGS bytes that choose the cartridge, then a program, which fills every 4 KiB of PRG and CHR.
 */
#include <string.h>

#include "core/formats/rom/header.h"
#include "core/formats/rom/load.h"
#include "core/formats/state/state.h"
#include "core/machine/boards/catalogue.h"
#include "tests/fuzz/fuzz.h"

enum { BOARD, SUBMAPPER, PRG_SIZE, CHR_SIZE, PRG_RAM, CHR_RAM, FLAGS, REGION, PAD, SETTINGS };
enum { PAGE = 4096, FRAMES = 2 };

static void make_file(const uint8_t *settings, Span program, Bytes *file) {
    static const uint8_t PRG_UNITS[] = {2, 1, 4, 8, 16, 3, 32, 5}, CHR_UNITS[] = {1, 0, 2, 4, 16, 3, 32, 5};
    static const uint8_t RAM_SHIFTS[] = {7, 0, 1, 4, 5, 8, 9, 10};
    static const uint8_t VECTORS[] = {0x00, 0xF1, 0x00, 0xF0, 0x00, 0xF2};
    unsigned mapper = catalogue_entry(settings[BOARD] % catalogue_count())->mapper;
    uint8_t header[ROM_HEADER_SIZE] = ROM_MAGIC;
    header[4] = PRG_UNITS[settings[PRG_SIZE] % 8];
    header[5] = CHR_UNITS[settings[CHR_SIZE] % 8];
    header[6] = mapper << 4 | (settings[FLAGS] & (FLAGS6_VERTICAL | FLAGS6_BATTERY | FLAGS6_ALTERNATIVE));
    header[7] = (mapper & 0xF0) | FLAGS7_NES2 | (settings[FLAGS] >= 0xF0 ? FLAGS7_VS : 0);
    header[8] = settings[SUBMAPPER] << 4 | mapper >> 8;
    header[10] = RAM_SHIFTS[settings[PRG_RAM] % 8] << (header[6] & FLAGS6_BATTERY ? 4 : 0);
    header[11] = RAM_SHIFTS[(settings[CHR_RAM] + !!header[5]) % 8];
    header[12] = settings[REGION] % 4;
    bytes_append(file, header, sizeof header);

    uint8_t page[PAGE];
    for (size_t i = 0; i < PAGE; i++) page[i] = program.data[i % program.size];
    memcpy(page + PAGE - sizeof VECTORS, VECTORS, sizeof VECTORS);
    for (size_t i = 0; i < 4u * header[4] + 2u * header[5]; i++) {
        page[PAGE - sizeof VECTORS - 1] = i; /* so that banks differ */
        bytes_append(file, page, PAGE);
    }
}

static void compare(Console *fast, Console *reference) {
    Bytes ours = {0}, theirs = {0};
    REQUIRE(state_save(fast, true, &ours, NULL) && state_save(reference, true, &theirs, NULL));
    REQUIRE(ours.size == theirs.size && !memcmp(ours.data, theirs.data, ours.size));
    REQUIRE(state_load(fast, bytes_span(&theirs), NULL));
    bytes_free(&ours);
    bytes_free(&theirs);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size <= SETTINGS) return 0;
    Bytes file = {0};
    make_file(data, (Span){data + SETTINGS, size - SETTINGS}, &file);
    Cartridge *cartridge = cartridge_load(bytes_span(&file), NULL);
    bytes_free(&file);
    if (!cartridge) return 0;

    ConsoleOptions options = console_defaults(cartridge);
    options.audio = data[REGION] & 0x80;
    Console *fast = console_new(cartridge, &options, NULL);
    options.audio = false;
    options.reference = true;
    Console *reference = console_new(cartridge, &options, NULL);
    REQUIRE(fast && reference);
    for (unsigned frame = 0; frame < FRAMES; frame++) {
        Input input = data[PAD] | (frame == 1 && data[PAD] == 0xFF ? INPUT_RESET : 0);
        console_run_frame(fast, input, frame == FRAMES - 1);
        console_run_frame(reference, input, true);
    }
    compare(fast, reference);
    console_free(fast);
    console_free(reference);
    cartridge_free(cartridge);
    return 0;
}
