#include "core/formats/rom/unif.h"

#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "core/formats/rom/fields.h"
#include "core/formats/rom/text.h"
#include "core/formats/rom/unif_boards.h"
#include "core/formats/rom/write.h"

enum { HEAD_SIZE = 32, ID_SIZE = 4, CHUNK_HEAD_SIZE = 8, CHIPS_OF_A_KIND = ROM_MAX_CHIPS / 2 };
enum { DINF_SIZE = 204, DINF_TEXT_SIZE = 100, DINF_DAY = 100, DINF_MONTH, DINF_YEAR, DINF_TOOL = 104 };
enum { MIRR_HORIZONTAL, MIRR_VERTICAL, MIRR_SINGLE_LOW, MIRR_SINGLE_HIGH, MIRR_FOUR_SCREEN, MIRR_MAPPER };

static bool has_signature(Span file) {
    return span_has_prefix(file, "UNIF");
}

/* Anything else after the last chunk is padding. */
static bool begins_chunk(Span rest) {
    for (size_t i = 0; i < ID_SIZE && i < rest.size; i++) {
        if (rest.data[i] < ' ' || rest.data[i] > '~') return false;
    }
    return rest.size > 0;
}

static size_t chunk_size(const uint8_t *chunk) {
    return read_le(chunk + ID_SIZE, 4);
}

/* The contents of the first chunk with that id. `data` is NULL if there is none. */
static Span find_chunk(Span chunks, const char *id) {
    for (size_t at = 0; at < chunks.size; at += CHUNK_HEAD_SIZE + chunk_size(chunks.data + at)) {
        const uint8_t *chunk = chunks.data + at;
        if (memcmp(chunk, id, ID_SIZE) == 0) return (Span){chunk + CHUNK_HEAD_SIZE, chunk_size(chunk)};
    }
    return (Span){0};
}

/* PRG0 to PRGF, and the like. */
static Span find_numbered(Span chunks, const char *kind, unsigned number) {
    char id[16];
    snprintf(id, sizeof id, "%s%X", kind, number);
    return find_chunk(chunks, id);
}

/* The chunk's first byte, or -1. */
static int find_byte(Span chunks, const char *id) {
    Span chunk = find_chunk(chunks, id);
    return chunk.size ? chunk.data[0] : -1;
}

static Span text_of(Span field) {
    if (field.size) field.size = strnlen((const char *)field.data, field.size);
    return field;
}

static void list_chips(const Rom *rom, RomChips *chips) {
    for (unsigned i = 0; i < ROM_MAX_CHIPS; i++) {
        Span chip = find_numbered(rom->body, i < CHIPS_OF_A_KIND ? "PRG" : "CHR", i % CHIPS_OF_A_KIND);
        if (!chip.size) continue;
        chips->chips[chips->count++] = chip;
        if (i < CHIPS_OF_A_KIND) chips->prg_count++;
    }
}

static bool split(Rom *rom, Error *error) {
    Span file = rom->file;
    if (file.size < HEAD_SIZE) {
        return FAIL(error, ERROR_REFUSED, "truncated_rom", "The file has %zu bytes, but a UNIF header alone takes %d.",
                    file.size, HEAD_SIZE);
    }
    rom->head = (Span){file.data, HEAD_SIZE};
    rom->body = (Span){file.data + HEAD_SIZE, 0};
    Span rest = {rom->body.data, file.size - HEAD_SIZE};
    for (unsigned count = 0; begins_chunk(rest); count++) {
        enum { MAX_CHUNKS = 1024 };
        const char *id = (const char *)rest.data;
        size_t at = file.size - rest.size;
        if (rest.size < CHUNK_HEAD_SIZE) {
            return FAIL(error, ERROR_REFUSED, "truncated_rom", "The file ends inside the UNIF chunk at byte %zu.", at);
        }
        size_t size = chunk_size(rest.data), left = rest.size - CHUNK_HEAD_SIZE;
        if (size > left) {
            return FAIL(error, ERROR_REFUSED, "truncated_rom",
                        "The UNIF chunk %.4s at byte %zu calls for %zu bytes, but only %zu follow.", id, at, size,
                        left);
        }
        if (count == MAX_CHUNKS) {
            return FAIL(error, ERROR_REFUSED, "bad_header", "The UNIF file has more than %d chunks.", MAX_CHUNKS);
        }
        bool is_chip = memcmp(id, "PRG", 3) == 0 || memcmp(id, "CHR", 3) == 0;
        if (is_chip && (!strchr("0123456789ABCDEF", id[3]) || find_chunk(rom->body, id).data)) {
            return FAIL(error, ERROR_REFUSED, "bad_header",
                        "The UNIF chunk %.4s at byte %zu needs a number of its own, from 0 to F.", id, at);
        }
        rom->body.size += CHUNK_HEAD_SIZE + size;
        rest = (Span){rest.data + CHUNK_HEAD_SIZE + size, left - size};
    }
    rom->extra = rest;
    return true;
}

/* CTRL has a bit for each device that the game can use. NES 2.0 names one, so the least ordinary is taken. */
static uint8_t expansion_device_of(uint8_t controllers) {
    static const struct {
        uint8_t bit, device;
    } DEVICES[] = {{0x02, 0x08}, {0x08, 0x0F}, {0x10, 0x0B}, {0x04, 0x1F}, {0x20, 0x02}, {0x01, 0x01}};
    for (size_t i = 0; i < COUNT_OF(DEVICES); i++) {
        if (controllers & DEVICES[i].bit) return DEVICES[i].device;
    }
    return 0;
}

static void read_options(Span chunks, RomHeader *header) {
    int mirroring = find_byte(chunks, "MIRR"), tv = find_byte(chunks, "TVCI"), controllers = find_byte(chunks, "CTRL");
    if (mirroring >= 0 && mirroring <= MIRR_MAPPER) {
        header->vertical = mirroring == MIRR_VERTICAL;
        header->alternative_nametables = mirroring == MIRR_FOUR_SCREEN;
        header->stated |= ROM_BIT(ROM_MIRRORING) | ROM_BIT(ROM_ALTERNATIVE_NAMETABLES);
    }
    if (tv >= REGION_NTSC && tv <= REGION_MULTI) {
        header->region = tv;
        header->stated |= ROM_BIT(ROM_REGION);
    }
    if (controllers >= 0) {
        header->expansion_device = expansion_device_of(controllers);
        header->stated |= ROM_BIT(ROM_EXPANSION_DEVICE);
    }
    /* The chunk's presence is what counts: writers disagree about its byte. */
    header->battery = find_chunk(chunks, "BATR").data != NULL;
}

static bool refuse_board(Span name, Error *error) {
    static const char ADVICE[] = "To use it, give its `mapper`, or ask for header \"database\".";
    if (!name.size) {
        return FAIL(error, ERROR_REFUSED, "unknown_board", "The UNIF file has no MAPR chunk to name its board. %s",
                    ADVICE);
    }
    Bytes legible = {0};
    append_legible(&legible, (Span){name.data, name.size < 64 ? name.size : 64});
    error_format(error, ERROR_REFUSED, "unknown_board", "No mapper number is known for the UNIF board \"%s\". %s",
                 legible.data ? (char *)legible.data : "", ADVICE);
    bytes_free(&legible);
    return false;
}

static bool read_file(Rom *rom, bool any_board, Error *error) {
    if (!split(rom, error)) return false;
    RomHeader *header = &rom->header;
    *header = (RomHeader){.format = FORMAT_UNIF,
                          .stated = ROM_BIT(ROM_PRG_ROM) | ROM_BIT(ROM_CHR_ROM) | ROM_BIT(ROM_BATTERY)};
    RomChips chips = rom_chips(rom);
    for (unsigned i = 0; i < chips.count; i++) {
        size_t *total = i < chips.prg_count ? &header->prg_rom : &header->chr_rom;
        *total += chips.chips[i].size;
    }
    if (!header->prg_rom) {
        return FAIL(error, ERROR_REFUSED, "no_program",
                    "The UNIF file has no PRG chunk, and so no program. Its chunks end at byte %zu of %zu.",
                    rom->file.size - rom->extra.size, rom->file.size);
    }
    read_options(rom->body, header);
    rom->title = text_of(find_chunk(rom->body, "NAME"));
    if (rom->title.size > ROM_TITLE_SIZE) rom->title.size = ROM_TITLE_SIZE;

    Span name = text_of(find_chunk(rom->body, "MAPR"));
    if (unif_board_apply(name, header)) return true;
    return (any_board && unif_board_apply((Span){(const uint8_t *)"NROM", 4}, header)) || refuse_board(name, error);
}

static bool parse(Rom *rom, Error *error) {
    return read_file(rom, false, error);
}

static void check_crcs(const Rom *rom, RomWarnings *warnings) {
    for (unsigned i = 0; i < ROM_MAX_CHIPS; i++) {
        bool prg = i < CHIPS_OF_A_KIND;
        unsigned number = i % CHIPS_OF_A_KIND;
        Span chip = find_numbered(rom->body, prg ? "PRG" : "CHR", number);
        Span stated = find_numbered(rom->body, prg ? "PCK" : "CCK", number);
        if (stated.size != 4) continue;
        unsigned long expected = read_le(stated.data, 4), actual = crc32_z(0, chip.data, chip.size);
        if (actual == expected) continue;
        rom_warn(warnings, "bad_checksum",
                 "The chunk %s%X has the CRC-32 %08lx, but the file gives %08lx. It has been damaged or patched.",
                 prg ? "PRG" : "CHR", number, actual, expected);
        return;
    }
}

static void warn(const Rom *rom, RomWarnings *warnings) {
    check_crcs(rom, warnings);
    RomLayout layout = rom_field_get(&rom->header, ROM_MIRRORING);
    if (layout == LAYOUT_HORIZONTAL || layout == LAYOUT_VERTICAL) {
        int mirroring = find_byte(rom->body, "MIRR");
        if (!(rom->header.stated & ROM_BIT(ROM_MIRRORING))) {
            rom_warn(warnings, "assumed_values",
                     "The file does not give this board's mirroring, so horizontal is assumed. If the game "
                     "misbehaves, correct it.");
        } else if (mirroring > MIRR_VERTICAL) {
            rom_warn(warnings, "contradictory_header",
                     "The chunk MIRR is %d, but this board has only horizontal or vertical mirroring. It gets %s.",
                     mirroring, ROM_LAYOUTS[layout]);
        }
    }
    if (rom->extra.size) {
        rom_warn(warnings, "trailing_data", "%zu bytes follow the last chunk, and are ignored.", rom->extra.size);
    }
}

/* It runs exactly as its conversion to NES 2.0 does. */
static bool assemble(const Rom *rom, Span fds_bios, CartridgeParts *parts, Bytes *storage, Error *error) {
    (void)fds_bios;
    rom_append_data(rom, storage);
    if (storage->failed) return error_no_memory(error);
    parts->header.format = FORMAT_NES2;
    parts->prg = (Span){storage->data, rom->header.prg_rom};
    parts->chr = (Span){storage->data + rom->header.prg_rom, rom->header.chr_rom};
    return true;
}

const RomContainer UNIF_CONTAINER = {
    .noun = "a UNIF file",
    .endings = {".unf", ".unif"},
    .body_name = "chunks",
    .has_signature = has_signature,
    .parse = parse,
    .warn = warn,
    .chips = list_chips,
    .assemble = assemble,
};

UnifInfo unif_info(const Rom *rom) {
    UnifInfo info = {
        .revision = read_le(rom->head.data + ID_SIZE, 4),
        .board = text_of(find_chunk(rom->body, "MAPR")),
        .notes = text_of(find_chunk(rom->body, "READ")),
        .tool = text_of(find_chunk(rom->body, "WRTR")),
    };
    Span dump = find_chunk(rom->body, "DINF");
    if (dump.size < DINF_SIZE) return info;
    info.dumper = text_of((Span){dump.data, DINF_TEXT_SIZE});
    if (dump.data[DINF_TOOL]) info.tool = text_of((Span){dump.data + DINF_TOOL, DINF_TEXT_SIZE});
    info.year = read_le(dump.data + DINF_YEAR, 2);
    info.month = dump.data[DINF_MONTH];
    info.day = dump.data[DINF_DAY];
    return info;
}

bool unif_to_nes2(Span file, bool any_board, Bytes *out, Error *error) {
    Rom rom = {.file = file, .container = &UNIF_CONTAINER};
    if (!read_file(&rom, any_board, error)) return false;
    rom.header.format = FORMAT_NES2;
    uint8_t header[ROM_HEADER_SIZE];
    if (!header_write(&rom.header, STYLE_NES2, header, error)) return false;
    bytes_append(out, header, sizeof header);
    rom_append_data(&rom, out);
    return !out->failed || error_no_memory(error);
}
