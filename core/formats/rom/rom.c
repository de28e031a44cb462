#include "core/formats/rom/rom.h"

#include <stdio.h>

#include "core/formats/rom/container.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/identify.h"
#include "core/formats/rom/text.h"

static bool refuse_foreign(Span file, Error *error) {
    const char *what = identify_foreign(file);
    if (!what && identify_save(file)) what = "a saved game";
    if (what)
        return FAIL(error, ERROR_REFUSED, "not_a_rom", "This appears to be %s, not a NES ROM or a disk image.", what);
    const char *advice = identify_headerless(file) ? " If it is a headerless image, convert it with the format raw, "
                                                     "interleaved, ffe or pasofami, and its mapper."
                                                   : "";
    return FAIL(error, ERROR_REFUSED, "not_a_rom",
                "This file of %zu bytes does not start with the iNES signature, 4E 45 53 1A (\"NES\" and $1A).%s",
                file.size, advice);
}

/* A header with NES 2.0's mark gets here as an archaic one, and its owner will want to hear of both readings. */
static bool refuse_short(Span file, const RomHeader *header, Error *error) {
    size_t expected = header_file_size(header);
    char other[128] = "";
    if ((file.data[7] & FLAGS7_FORMAT) == FLAGS7_NES2) {
        RomHeader nes2 = header_read(file.data, FORMAT_NES2);
        size_t size = header_file_size(&nes2);
        if (size == SIZE_MAX) {
            return FAIL(error, ERROR_REFUSED, "bad_header",
                        "Bytes 4, 5 and 9 give NES 2.0 exponent sizes that overflow; the file has %zu bytes.",
                        file.size);
        }
        if (size != expected) snprintf(other, sizeof other, " Read as NES 2.0, with byte 9, it calls for %zu.", size);
    }
    return FAIL(error, ERROR_REFUSED, "truncated_rom",
                "The file has %zu bytes, but its header calls for %zu: 16 of header, %s%zu of PRG ROM%s and %zu of CHR "
                "ROM.%s",
                file.size, expected, header->trainer ? "512 of trainer, " : "", header->prg_rom,
                file.data[4] ? "" : " (byte 4 is 0, which can only mean 256 banks)", header->chr_rom, other);
}

static Span take(Span *rest, size_t size) {
    Span part = {rest->data, size};
    *rest = (Span){rest->data + size, rest->size - size};
    return part;
}

static bool is_title_size(size_t size) {
    return size == ROM_TITLE_SIZE || size == ROM_TITLE_SIZE - 1;
}

static bool is_title(Span rest) {
    if (!is_title_size(rest.size)) return false;
    for (size_t i = 0; i < rest.size; i++) {
        if (!is_title_padding(rest.data[i])) return true;
    }
    return false;
}

/* Some dumps have only the PROM's first half, which is its key. */
static size_t prom_size(size_t left) {
    size_t half = ROM_PROM_SIZE / 2;
    if (is_title_size(left) || left < half) return 0;
    return left < ROM_PROM_SIZE || is_title_size(left - half) ? half : ROM_PROM_SIZE;
}

/* Nothing after the CHR has a size in the header, so what is there is told by how much is left. */
static void split_trailer(Rom *rom, Span rest) {
    bool hints = rom->header.system == SYSTEM_PLAYCHOICE_10 && rest.size >= ROM_HINTS_SIZE;
    rom->hints = take(&rest, hints ? ROM_HINTS_SIZE : 0);
    rom->prom = take(&rest, hints ? prom_size(rest.size) : 0);
    rom->misc = take(&rest, rom->header.misc_roms && !hints ? rest.size : 0);
    rom->title = take(&rest, is_title(rest) ? rest.size : 0);
    rom->extra = rest;
}

bool rom_parse(Rom *rom, Span file, Error *error) {
    Rom other = {.file = file, .container = container_by_signature(file)};
    if (other.container) {
        if (!other.container->parse(&other, error)) return false;
        *rom = other;
        return true;
    }
    if (!header_has_magic(file)) return refuse_foreign(file, error);
    if (file.size < ROM_HEADER_SIZE) {
        return FAIL(error, ERROR_REFUSED, "truncated_rom", "The file has %zu bytes, but a header alone takes 16.",
                    file.size);
    }
    RomHeader header = header_read(file.data, header_detect(file));
    if (header_file_size(&header) > file.size) return refuse_short(file, &header, error);
    if (header.prg_rom == 0) {
        return FAIL(error, ERROR_REFUSED, "bad_header",
                    "Byte 4 and the low nibble of byte 9 are 0, which in NES 2.0 means no PRG ROM, and so no program.");
    }

    Span rest = {file.data + ROM_HEADER_SIZE, file.size - ROM_HEADER_SIZE};
    *rom = (Rom){.header = header, .file = file, .head = {file.data, ROM_HEADER_SIZE}};
    rom->trainer = take(&rest, header.trainer ? ROM_TRAINER_SIZE : 0);
    rom->prg = take(&rest, header.prg_rom);
    rom->chr = take(&rest, header.chr_rom);
    split_trailer(rom, rest);
    return true;
}

RomChips rom_chips(const Rom *rom) {
    if (!rom->container || !rom->container->chips) return (RomChips){{rom->prg, rom->chr}, 1, 2};
    RomChips chips = {0};
    rom->container->chips(rom, &chips);
    return chips;
}

void rom_append_data(const Rom *rom, Bytes *out) {
    RomChips chips = rom_chips(rom);
    for (unsigned i = 0; i < chips.count; i++) bytes_append(out, chips.chips[i].data, chips.chips[i].size);
}
