#include "tests/support/machine.h"

#include <inttypes.h>
#include <nettle/sha1.h>
#include <stdlib.h>
#include <string.h>

#include "core/formats/picture/raw.h"
#include "core/formats/rom/fds.h"
#include "core/formats/rom/load.h"
#include "core/machine/console/fields.h"
#include "core/machine/console/machine.h"

Machine machine_open(Span rom, ConsoleOptions options) {
    Error error = {0};
    Bytes bios = FDS_CONTAINER.has_signature(rom) ? read_file("%s/tests/disk/bios.rom", BUILD_DIR) : (Bytes){0};
    Machine machine = {.cartridge = cartridge_load_with_bios(rom, bytes_span(&bios), &error)};
    bytes_free(&bios);
    if (machine.cartridge) machine.console = console_new(machine.cartridge, &options, &error);
    if (!machine.console) fail_msg("%s", error.detail);
    return machine;
}

Machine machine_open_file(const char *path, ConsoleOptions options) {
    Bytes rom = read_file("%s", path);
    Machine machine = machine_open(bytes_span(&rom), options);
    bytes_free(&rom);
    return machine;
}

void machine_close(Machine *machine) {
    console_free(machine->console);
    cartridge_free(machine->cartridge);
}

void frame_sha1_text(const Console *console, char text[SHA1_TEXT_SIZE]) {
    uint8_t digest[SHA1_DIGEST_SIZE];
    picture_sha1(console_picture(console), digest);
    hex_encode(text, digest, sizeof digest);
}

void ram_sha1_text(const Console *console, char text[SHA1_TEXT_SIZE]) {
    uint8_t digest[SHA1_DIGEST_SIZE];
    struct sha1_ctx hash;
    sha1_init(&hash);
    sha1_update(&hash, RAM_SIZE, console_ram(console));
    sha1_digest(&hash, sizeof digest, digest);
    hex_encode(text, digest, sizeof digest);
}

static unsigned report_fields(const Field *fields, const Console *expected, const Console *actual) {
    unsigned differences = 0;
    for (const Field *field = fields; field && field->key; field++) {
        for (size_t i = 0; i < field->count; i++) {
            size_t at = field->offset + i * field->width;
            uint64_t want = read_le((const uint8_t *)expected + at, field->width);
            uint64_t got = read_le((const uint8_t *)actual + at, field->width);
            if (want == got) continue;
            print_error("%s[%zu] is $%" PRIX64 ", not $%" PRIX64 "\n", field->key, i, got, want);
            differences++;
            break;
        }
    }
    return differences;
}

void assert_same_state(const Console *expected, const Console *actual, const char *context) {
    bool same_ram = memcmp(expected->slot.ram, actual->slot.ram, expected->slot.ram_size) == 0;
    for (size_t i = 0; same_ram && i < expected->slot.sectors; i++) {
        size_t at = i * FLASH_SECTOR;
        if (expected->slot.flashed[i])
            same_ram = !memcmp(expected->slot.flash + at, actual->slot.flash + at, FLASH_SECTOR);
    }
    if (same_ram && memcmp((const uint8_t *)expected, (const uint8_t *)actual, MACHINE_STATE_SIZE) == 0) return;
    unsigned named = report_fields(CONSOLE_FIELDS, expected, actual);
    named += report_fields(expected->slot.board->fields, expected, actual);
    const char *what = named ? "the state" : same_ram ? "a member that no Field lists" : "the cartridge's RAM";
    fail_msg("%s: %s differs after frame %" PRIu64, context, what, expected->frame);
}

void assert_same_picture(const Console *expected, const Console *actual, const char *context) {
    for (unsigned y = 0; y < PICTURE_HEIGHT; y++) {
        uint16_t want[PICTURE_WIDTH], got[PICTURE_WIDTH];
        picture_line(console_picture(expected), y, want);
        picture_line(console_picture(actual), y, got);
        if (memcmp(want, got, sizeof want) == 0) continue;
        unsigned x = 0;
        while (want[x] == got[x]) x++;
        fail_msg("%s: pixel %u of line %u is $%X, not $%X, in frame %" PRIu64, context, x, y, got[x], want[x],
                 expected->frame);
    }
}

unsigned effort(unsigned quick, unsigned thorough) {
    if (getenv("FAMID_THOROUGH")) return thorough;
#ifdef __SANITIZE_ADDRESS__
    return (quick + 3) / 4;
#else
    return quick;
#endif
}
