#include "core/formats/rom/fds.h"

#include <stdio.h>
#include <string.h>

#include "core/formats/rom/fds_track.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/identify.h"
#include "core/machine/boards/nintendo/fds.h"

#define HEADER_MAGIC "FDS\x1A"
#define LABEL_MAGIC "\x01*NINTENDO-HVC*"

enum { HEADER_SIZE = 16, HEADER_SIDES = 4, QD_SIDE_SIZE = 65536, FDS_MAPPER = 20 };
enum { LABEL_SIZE = 56, FILE_COUNT_SIZE = 2, FILE_HEADER_SIZE = 16 };
enum { LABEL_MAKER = 0x0F, LABEL_GAME, LABEL_VERSION = 0x14, LABEL_SIDE, LABEL_DISK, LABEL_LAST_BOOT_ID = 0x19 };
enum { LABEL_MADE = 0x1F, LABEL_REWRITTEN = 0x2C, LABEL_REWRITES = 0x34 };
enum { FILE_NUMBER = 1, FILE_ID, FILE_NAME, FILE_ADDRESS = 11, FILE_SIZE = 13, FILE_KIND = 15 };

uint8_t block_code(const BlockOrder *order) {
    return order->blocks < 2 ? BLOCK_LABEL + order->blocks : BLOCK_FILE_HEADER + order->blocks % 2;
}

size_t block_size(const BlockOrder *order) {
    switch (block_code(order)) {
    case BLOCK_LABEL: return LABEL_SIZE;
    case BLOCK_FILE_COUNT: return FILE_COUNT_SIZE;
    case BLOCK_FILE_HEADER: return FILE_HEADER_SIZE;
    default: return 1 + order->file_size;
    }
}

void block_pass(BlockOrder *order, const uint8_t *block) {
    if (block_code(order) == BLOCK_FILE_HEADER) order->file_size = read_le(block + FILE_SIZE, 2);
    order->blocks++;
}

Span fds_take_block(Span *rest, BlockOrder *order) {
    Span block = {rest->data, block_size(order)};
    if (block.size > rest->size || block.data[0] != block_code(order)) return (Span){0};
    block_pass(order, block.data);
    *rest = (Span){rest->data + block.size, rest->size - block.size};
    return block;
}

/* 0 for a byte that is not two decimal digits. */
static unsigned from_bcd(uint8_t byte) {
    return byte >> 4 > 9 || (byte & 15) > 9 ? 0 : (byte >> 4) * 10 + (byte & 15);
}

/* The year counts from the start of the Showa era or the Heisei era, or on a few disks from 1900. */
static DiskDate read_date(const uint8_t *bytes) {
    enum { SHOWA = 1925, HEISEI = 1988, FIRST_SHOWA_YEAR = 58 };
    unsigned year = from_bcd(bytes[0]), month = from_bcd(bytes[1]), day = from_bcd(bytes[2]);
    if (!year || !month || month > 12 || !day || day > 31) return (DiskDate){0};
    unsigned era = year >= 85 && year <= 89 ? 1900 : year >= FIRST_SHOWA_YEAR ? SHOWA : HEISEI;
    return (DiskDate){era + year, month, day};
}

bool fds_read_label(Span side, DiskLabel *label) {
    const uint8_t *bytes = side.data;
    if (!span_has_prefix(side, LABEL_MAGIC) || bytes[LABEL_SIZE] != BLOCK_FILE_COUNT) return false;
    *label = (DiskLabel){
        .game = {bytes + LABEL_GAME, 3},
        .maker = bytes[LABEL_MAKER],
        .version = bytes[LABEL_VERSION],
        .side = bytes[LABEL_SIDE],
        .disk = bytes[LABEL_DISK],
        .last_boot_id = bytes[LABEL_LAST_BOOT_ID],
        .file_count = bytes[LABEL_SIZE + 1],
        .rewrites = from_bcd(bytes[LABEL_REWRITES]),
        .made = read_date(bytes + LABEL_MADE),
        .rewritten = read_date(bytes + LABEL_REWRITTEN),
    };
    return true;
}

/* The BIOS sends every kind but 0 to the PPU. */
const char *fds_kind_name(uint8_t kind) {
    return kind == 0 ? "prg" : kind == 1 ? "chr" : "nametable";
}

DiskFiles fds_files(Span side) {
    DiskFiles files = {.rest = side};
    fds_take_block(&files.rest, &files.order);
    Span count = fds_take_block(&files.rest, &files.order);
    if (!count.size) return (DiskFiles){0};
    files.counted = count.data[1];
    return files;
}

bool fds_next_file(DiskFiles *files, DiskFile *file) {
    Span header = fds_take_block(&files->rest, &files->order);
    if (!header.size) return false;
    Span data = fds_take_block(&files->rest, &files->order);
    if (!data.size) return false;
    *file = (DiskFile){
        .number = header.data[FILE_NUMBER],
        .id = header.data[FILE_ID],
        .kind = header.data[FILE_KIND],
        .address = read_le(header.data + FILE_ADDRESS, 2),
        .name = {header.data + FILE_NAME, FILE_ADDRESS - FILE_NAME},
        .data = {data.data + 1, data.size - 1},
        .hidden = !files->counted,
    };
    if (files->counted) files->counted--;
    return true;
}

SideName fds_side_name(unsigned side) {
    SideName name;
    snprintf(name.text, sizeof name.text, "%u%c", side / 2 + 1, side % 2 ? 'B' : 'A');
    return name;
}

static bool has_signature(Span file) {
    return span_has_prefix(file, HEADER_MAGIC) || span_has_prefix(file, LABEL_MAGIC);
}

/* A QD image has each block's CRC, so its second block comes two bytes later. */
static bool is_qd(Span data) {
    return data.size % QD_SIDE_SIZE == 0 && data.data[LABEL_SIZE + 2] == BLOCK_FILE_COUNT &&
           data.data[LABEL_SIZE + 6] == BLOCK_FILE_HEADER;
}

/* The header's count is often wrong, so a side that has a label counts too. */
static size_t count_sides(Span head, Span data) {
    size_t sides = head.size ? head.data[HEADER_SIDES] : data.size / FDS_SIDE_SIZE;
    if (!sides) sides = 1;
    for (size_t at; (at = sides * FDS_SIDE_SIZE) < data.size; sides++) {
        if (!span_has_prefix((Span){data.data + at, data.size - at}, LABEL_MAGIC)) break;
    }
    return sides;
}

static bool parse(Rom *rom, Error *error) {
    Span file = rom->file;
    size_t head = span_has_prefix(file, HEADER_MAGIC) ? HEADER_SIZE : 0;
    if (file.size < head + FDS_SIDE_SIZE) {
        return FAIL(error, ERROR_REFUSED, "truncated_rom",
                    "The Famicom Disk System image has %zu bytes, but one side takes %zu.", file.size,
                    head + FDS_SIDE_SIZE);
    }
    rom->head = (Span){file.data, head};
    Span data = {file.data + head, file.size - head};
    if (is_qd(data)) {
        return FAIL(error, ERROR_REFUSED, "bad_disk",
                    "This is a QD disk image, with CRCs and sides of 65536 bytes. Convert it to .fds first.");
    }
    size_t sides = count_sides(rom->head, data), size = sides * FDS_SIDE_SIZE;
    if (size > data.size) {
        return FAIL(error, ERROR_REFUSED, "truncated_rom",
                    "The Famicom Disk System image has %zu bytes, but its %zu sides take %zu.", file.size, sides,
                    head + size);
    }
    if (sides > FDS_MAX_SIDES) {
        return FAIL(error, ERROR_REFUSED, "bad_disk", "The disk image has %zu sides, and famid takes %d at most.",
                    sides, FDS_MAX_SIDES);
    }
    if (!fds_read_label(data, &(DiskLabel){0})) {
        return FAIL(error, ERROR_REFUSED, "bad_disk",
                    "The disk image is damaged: its first side needs \"*NINTENDO-HVC*\" at byte %zu, and block 2 at "
                    "byte %zu.",
                    head + 1, head + LABEL_SIZE);
    }
    rom->prg = rom->body = (Span){data.data, size};
    rom->extra = (Span){data.data + size, data.size - size};
    rom->header = (RomHeader){.format = FORMAT_FDS,
                              .mapper = FDS_MAPPER,
                              .prg_ram = KIB(32),
                              .chr_ram = KIB(8),
                              .battery = true,
                              .disk_sides = sides};
    return true;
}

static bool check_side(Span side, const char *name, RomWarnings *warnings) {
    if (!fds_read_label(side, &(DiskLabel){0})) {
        rom_warn(warnings, "damaged_disk", "Side %s has no label. It is blank or damaged, and the BIOS cannot read it.",
                 name);
        return false;
    }
    DiskFiles files = fds_files(side);
    unsigned whole = 0;
    while (fds_next_file(&files, &(DiskFile){0})) whole++;
    /* A count that is too high, with nothing after the last file, is a common way to skip the licence screen. */
    bool has_more = files.rest.size && files.rest.data[0];
    if (!files.counted || (!has_more && block_code(&files.order) == BLOCK_FILE_HEADER)) return true;
    rom_warn(warnings, "damaged_disk",
             "Side %s counts %u files, but only %u are whole: its blocks break off at byte %zu of the side. It is "
             "damaged or copy-protected.",
             name, whole + files.counted, whole, side.size - files.rest.size);
    return false;
}

static void warn(const Rom *rom, RomWarnings *warnings) {
    unsigned sides = rom->header.disk_sides;
    if (rom->head.size && rom->head.data[HEADER_SIDES] != sides) {
        rom_warn(warnings, "contradictory_header", "Byte 4 gives %u as the number of sides, but the file holds %u.",
                 rom->head.data[HEADER_SIDES], sides);
    }
    for (unsigned side = 0; side < sides; side++) {
        if (!check_side(fds_side(rom, side), fds_side_name(side).text, warnings)) break;
    }
    if (rom->extra.size) {
        rom_warn(warnings, "trailing_data", "%zu bytes follow the last side, and are ignored.", rom->extra.size);
    }
}

bool fds_find_bios(Span file, Span *bios, Error *error) {
    enum { INES_BIOS_AT = ROM_HEADER_SIZE + 0x6000, RESET_VECTOR_HIGH = 0x1FFD, BIOS_PAGE = 0xE0 };
    bool wrapped = header_has_magic(file) && file.size >= INES_BIOS_AT + FDS_BIOS_SIZE &&
                   file.size <= INES_BIOS_AT + FDS_BIOS_SIZE + ROM_CHR_UNIT;
    if (!wrapped && file.size != FDS_BIOS_SIZE) {
        const char *foreign = identify_foreign(file);
        return FAIL(error, ERROR_REFUSED, "bad_fds_bios",
                    "The Famicom Disk System's BIOS (disksys.rom) has %d bytes, and this file has %zu%s%s.",
                    FDS_BIOS_SIZE, file.size, foreign ? " and appears to be " : "", foreign ? foreign : "");
    }
    const uint8_t *start = file.data + (wrapped ? INES_BIOS_AT : 0);
    if (start[RESET_VECTOR_HIGH] < BIOS_PAGE) {
        return FAIL(error, ERROR_REFUSED, "bad_fds_bios",
                    "This is not the Famicom Disk System's BIOS: its reset vector does not point into it.");
    }
    *bios = (Span){start, FDS_BIOS_SIZE};
    return true;
}

static bool assemble(const Rom *rom, Span fds_bios, CartridgeParts *parts, Bytes *storage, Error *error) {
    if (!fds_bios.size) {
        return FAIL(error, ERROR_REFUSED, "no_fds_bios",
                    "A disk needs the Famicom Disk System's BIOS, which does not come with famid. Give famid the path "
                    "of your copy (disksys.rom) with --fds-bios, or in Python with $FAMID_FDS_BIOS.");
    }
    size_t track_size = 0;
    for (unsigned side = 0; side < rom->header.disk_sides; side++) {
        size_t size = track_size_for(fds_side(rom, side));
        if (size > track_size) track_size = size;
    }
    bytes_append(storage, fds_bios.data, fds_bios.size);
    for (unsigned side = 0; side < rom->header.disk_sides; side++) {
        uint8_t *track = bytes_extend(storage, track_size);
        if (!track) return error_no_memory(error);
        track_from_side(fds_side(rom, side), track, track_size);
    }
    parts->prg = bytes_span(storage);
    parts->header.prg_rom = storage->size;
    return true;
}

const RomContainer FDS_CONTAINER = {
    .noun = "a disk image",
    .endings = {".fds"},
    .body_name = "sides",
    .has_signature = has_signature,
    .parse = parse,
    .warn = warn,
    .assemble = assemble,
};
