#include "core/formats/state/state.h"

#include <string.h>
#include <zlib.h>

#include "core/formats/state/env_file.h"
#include "core/formats/state/fceu/import.h"
#include "core/formats/state/inflate.h"
#include "core/formats/state/legacy.h"
#include "core/formats/state/record.h"
#include "core/machine/console/fields.h"
#include "core/machine/console/machine.h"

#define BOARD_PREFIX "board."
#define QUIRK_PREFIX "quirk."
enum { VERSION = 1, MAGIC_SIZE = 8, WORD = 4, ID_AT = MAGIC_SIZE + WORD, HEAD_SIZE = ID_AT + CARTRIDGE_ID_SIZE };
enum { PIXELS = PICTURE_WIDTH * PICTURE_HEIGHT, MIXED_SIZE = 1 + PICTURE_WIDTH / 2, FLASH_SIZE = WORD + FLASH_SECTOR };

static const struct {
    const char *name;
    Chip chip;
} RAMS[] = {{"prg_ram", CHIP_PRG_RAM}, {"chr_ram", CHIP_CHR_RAM}, {"board_ram", CHIP_EXTRA}};

static void copy_indexes(uint8_t *restrict to, const uint8_t *restrict from) {
    for (size_t i = 0; i < PIXELS; i++) to[i] = from[i] & PIXEL_INDEX;
}

/* A record of one numbered part of something: its number, then its bytes. */
static void save_part(Bytes *out, const char *name, unsigned number_size, size_t number, Span part) {
    uint8_t *room = record_begin(out, "", name, 1, number_size + part.size);
    if (!room) return;
    write_le(room, number, number_size);
    memcpy(room + number_size, part.data, part.size);
}

static void save_picture(const Picture *picture, Bytes *out) {
    uint8_t *room = record_begin(out, "", "picture.pixels", 1, PIXELS);
    if (room) copy_indexes(room, (const uint8_t *)picture->pixels);
    room = record_begin(out, "", "picture.emphasis", 1, PICTURE_HEIGHT);
    if (room) memcpy(room, picture->emphasis, PICTURE_HEIGHT);
    for (unsigned y = 0; y < PICTURE_HEIGHT; y++)
        if (picture->emphasis[y] == EMPHASIS_MIXED)
            save_part(out, "picture.mixed", 1, y, (Span){picture->mixed[y], sizeof *picture->mixed});
}

static void save_quirks(const Profile *profile, Bytes *out) {
    for (Quirk quirk = 0; quirk < QUIRK_COUNT; quirk++)
        if (profile_has(profile, quirk)) record_begin(out, QUIRK_PREFIX, QUIRKS[quirk].name, 1, 0);
}

bool state_save(const Console *c, bool with_picture, Bytes *out, Error *error) {
    const Slot *slot = &c->slot;
    size_t start = out->size;
    bytes_append(out, STATE_MAGIC, MAGIC_SIZE);
    bytes_append_le(out, VERSION, WORD);
    bytes_append(out, slot->cartridge->id, CARTRIDGE_ID_SIZE);
    record_write_fields(out, "", CONSOLE_FIELDS, c);
    save_quirks(&c->profile, out);
    record_write_fields(out, BOARD_PREFIX, slot->board->fields, c->board_state);
    for (size_t i = 0; i < COUNT_OF(RAMS); i++) {
        const ChipMemory *chip = &slot->chips[RAMS[i].chip];
        uint8_t *room = chip->span ? record_begin(out, "", RAMS[i].name, 1, chip->span) : NULL;
        if (room) memcpy(room, chip->data, chip->span);
    }
    for (size_t i = 0; i < slot->sectors; i++)
        if (slot->flashed[i]) save_part(out, "flash", WORD, i, (Span){slot->flash + i * FLASH_SECTOR, FLASH_SECTOR});
    if (with_picture) save_picture(&c->picture, out);
    if (!out->failed) bytes_append_le(out, crc32_z(0, out->data + start, out->size - start), WORD);
    return !out->failed || error_no_memory(error);
}

static bool check_envelope(const Console *c, Span file, Error *error) {
    if (span_has_prefix(file, "MSS"))
        return FAIL(
            error, ERROR_REFUSED, "foreign_state",
            "This looks like Mesen's state. Of another emulator's, famid loads only stable-retro's and FCEUX's.");
    if (!span_has_prefix(file, STATE_MAGIC)) return DAMAGED(error, "it does not begin with \"" STATE_MAGIC "\".");
    if (file.size < HEAD_SIZE + WORD) return DAMAGED(error, "it ends after %zu bytes.", file.size);
    if (read_le(file.data + file.size - WORD, WORD) != crc32_z(0, file.data, file.size - WORD))
        return DAMAGED(error, "its checksum is wrong, so it has been changed or cut short.");
    unsigned version = read_le(file.data + MAGIC_SIZE, WORD);
    if (version != VERSION)
        return FAIL(error, ERROR_REFUSED, "newer_state", "The state has format version %u, and this famid reads %d.",
                    version, VERSION);
    if (memcmp(file.data + ID_AT, c->slot.cartridge->id, CARTRIDGE_ID_SIZE) == 0) return true;
    char theirs[2 * CARTRIDGE_ID_SIZE + 1], ours[sizeof theirs];
    hex_encode(theirs, file.data + ID_AT, CARTRIDGE_ID_SIZE);
    hex_encode(ours, c->slot.cartridge->id, CARTRIDGE_ID_SIZE);
    return FAIL(error, ERROR_CONFLICT, "wrong_rom", "The state is of ROM %s, and this console holds %s.", theirs, ours);
}

static const Field *find_field(const Field *fields, const char *name) {
    for (; fields && fields->key; fields++)
        if (strcmp(fields->key, name) == 0) return fields;
    return NULL;
}

static bool is_bytes(const Record *record, const char *name, size_t count) {
    return record->width == 1 && record->count == count && strcmp(record->name, name) == 0;
}

static bool load_memory(Console *c, const Record *record, Error *error) {
    Slot *slot = &c->slot;
    Picture *picture = &c->picture;
    const uint8_t *data = record->data;
    for (size_t i = 0; i < COUNT_OF(RAMS); i++) {
        const ChipMemory *chip = &slot->chips[RAMS[i].chip];
        if (is_bytes(record, RAMS[i].name, chip->span)) return memcpy(chip->data, data, chip->span), true;
    }
    if (is_bytes(record, "flash", FLASH_SIZE) && read_le(data, WORD) < slot->sectors) {
        memcpy(board_flash_sector(c, read_le(data, WORD) * FLASH_SECTOR), data + WORD, FLASH_SECTOR);
    } else if (is_bytes(record, "picture.pixels", PIXELS)) {
        copy_indexes((uint8_t *)picture->pixels, data);
    } else if (is_bytes(record, "picture.emphasis", PICTURE_HEIGHT)) {
        for (unsigned y = 0; y < PICTURE_HEIGHT; y++) picture->emphasis[y] = data[y] & 7;
    } else if (is_bytes(record, "picture.mixed", MIXED_SIZE) && data[0] < PICTURE_HEIGHT) {
        picture->emphasis[data[0]] = EMPHASIS_MIXED;
        memcpy(picture->mixed[data[0]], data + 1, sizeof *picture->mixed);
    } else {
        return DAMAGED(error, "its record %s does not fit this console, or comes from a newer famid.", record->name);
    }
    return true;
}

/* The rest of a name that starts with the prefix, or NULL. */
static const char *after(const char *name, const char *prefix) {
    return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : NULL;
}

static bool load_record(Console *c, const Record *record, LegacySwitches *legacy, Error *error) {
    const char *board_key = after(record->name, BOARD_PREFIX), *quirk_name = after(record->name, QUIRK_PREFIX);
    if (after(record->name, STATE_NOTE_PREFIX)) return true;
    const Field *field = board_key ? find_field(c->slot.board->fields, board_key) : NULL;
    if (field) return record_to_field(record, field, c->board_state, error);
    if (quirk_name && quirk_find(quirk_name) < QUIRK_COUNT) {
        c->profile.quirks |= QUIRK_BIT(quirk_find(quirk_name));
        return true;
    }
    field = find_field(CONSOLE_FIELDS, record->name);
    if (field) return record_to_field(record, field, c, error);
    field = find_field(LEGACY_FIELDS, record->name);
    return field ? record_to_field(record, field, legacy, error) : load_memory(c, record, error);
}

static bool load_records(Console *c, Span rest, Error *error) {
    const Field *expected = CONSOLE_FIELDS; /* files have them in this order, which spares the search */
    LegacySwitches legacy = {0};
    bool is_legacy = true;
    for (Record record; rest.size;) {
        if (!record_read(&rest, &record, error)) return false;
        is_legacy = is_legacy && strcmp(record.name, "profile.name") != 0;
        bool in_order = expected->key && strcmp(expected->key, record.name) == 0;
        if (!(in_order ? record_to_field(&record, expected++, c, error) : load_record(c, &record, &legacy, error)))
            return false;
    }
    if (is_legacy) legacy_upgrade(&c->profile, &legacy);
    if (legacy.empty_ports) c->devices = legacy_devices(legacy.empty_ports);
    console_choose_timing(c);
    const char *name = state_contradiction(c);
    return !name || DAMAGED(error, "%s contradicts the rest of it.", name);
}

/* Replaces the state of an environment with that of its only console. Leaves any other file as it is. */
static bool unwrap(Span *file, Error *error) {
    if (!is_env_file(*file)) return true;
    EnvFile env_file;
    if (!env_file_open(&env_file, *file, error)) return false;
    if (env_file.count != 1)
        return FAIL(error, ERROR_REFUSED, "not_a_state",
                    "This is the state of an environment with %llu consoles. Save one of them alone, by its index.",
                    (unsigned long long)env_file.count);
    *file = env_file_next(&env_file).machine;
    return true;
}

static Span find_bytes(Span file, const char *name) {
    if (!unwrap(&file, NULL) || !span_has_prefix(file, STATE_MAGIC) || file.size < HEAD_SIZE + WORD) return (Span){0};
    Span rest = {file.data + HEAD_SIZE, file.size - HEAD_SIZE - WORD};
    for (Record record; rest.size && record_read(&rest, &record, NULL);)
        if (is_bytes(&record, name, record.count)) return (Span){record.data, record.count};
    return (Span){0};
}

bool state_has_picture(Span file) {
    return find_bytes(file, "picture.pixels").size == PIXELS;
}

Span state_find_note(Span file, const char *name) {
    return find_bytes(file, name);
}

void state_add_note(Bytes *file, const char *name, Span content) {
    if (file->failed) return;
    file->size -= WORD;
    uint8_t *room = record_begin(file, "", name, 1, content.size);
    if (room && content.size) memcpy(room, content.data, content.size);
    if (room) bytes_append_le(file, crc32_z(0, file->data, file->size), WORD);
}

static bool load_unpacked(Console *console, Span file, Error *error) {
    if (fceu_recognise(file)) return fceu_import(console, file, error);
    if (!unwrap(&file, error)) return false;
    if (!check_envelope(console, file, error)) return false;
    /* It is read into a blank console first, so that a file that is refused halfway changes nothing. */
    Console *blank = console_new_blank(console->slot.cartridge, error);
    if (!blank) return false;
    bool loaded = load_records(blank, (Span){file.data + HEAD_SIZE, file.size - HEAD_SIZE - WORD}, error);
    if (loaded) console_copy(console, blank);
    console_free(blank);
    return loaded;
}

/* stable-retro keeps its states under gzip, and programs that were written for it do the same with famid's. */
bool state_load(Console *console, Span file, Error *error) {
    if (!span_has_prefix(file, "\x1F\x8B")) return load_unpacked(console, file, error);
    Bytes inner = {0};
    bool ok = state_inflate(file, PACKED_GZIP, &inner, error);
    file = bytes_span(&inner);
    if (ok && !fceu_recognise(file) && !span_has_prefix(file, STATE_MAGIC) && !is_env_file(file))
        ok = FAIL(error, ERROR_REFUSED, "foreign_state",
                  "This gzip file holds no NES state that famid knows. It may be stable-retro's for another console.");
    ok = ok && load_unpacked(console, file, error);
    bytes_free(&inner);
    return ok;
}
