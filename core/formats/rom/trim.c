#include "core/formats/rom/trim.h"

#include <string.h>

#include "core/formats/rom/header.h"
#include "core/formats/rom/write.h"
#include "core/machine/boards/catalogue.h"

bool chip_repeats(Span chip, size_t size, size_t unit) {
    return size && size % (2 * unit) == 0 && memcmp(chip.data, chip.data + size / 2, size / 2) == 0;
}

/* On a few mappers the sizes choose the board or its RAM. */
static bool same_board(const RomHeader *header, RomSizes sizes) {
    RomHeader before = *header, after = *header;
    after.prg_rom = sizes.prg;
    after.chr_rom = sizes.chr;
    catalogue_usual_ram(&before);
    catalogue_usual_ram(&after);
    bool same_ram =
        before.prg_ram == after.prg_ram && before.prg_nvram == after.prg_nvram && before.chr_ram == after.chr_ram;
    return board_find(&before) == board_find(&after) && (same_ram || header->format == FORMAT_NES2);
}

/* A blank chip was not read twice: it is just empty. */
static bool can_halve(Span chip, size_t size, size_t unit) {
    return chip_repeats(chip, size, unit) && memcmp(chip.data, chip.data + 1, size - 1) != 0;
}

RomSizes rom_unrepeated(const Rom *rom) {
    const RomHeader *header = &rom->header;
    RomSizes sizes = rom_sizes(header);
    if (rom->container) return sizes;
    while (!header_saves_to_flash(header) && can_halve(rom->prg, sizes.prg, ROM_PRG_UNIT) &&
           same_board(header, (RomSizes){sizes.prg / 2, sizes.chr})) {
        sizes.prg /= 2;
    }
    while (can_halve(rom->chr, sizes.chr, ROM_CHR_UNIT) && same_board(header, (RomSizes){sizes.prg, sizes.chr / 2}))
        sizes.chr /= 2;
    return sizes;
}

void rom_append_trimmed_body(const Rom *rom, RomSizes sizes, Bytes *out) {
    const Span parts[] = {rom->trainer, {rom->prg.data, sizes.prg}, {rom->chr.data, sizes.chr}, rom->hints, rom->prom,
                          rom->misc};
    for (size_t i = 0; i < COUNT_OF(parts); i++) bytes_append(out, parts[i].data, parts[i].size);
}

bool rom_trim(const Rom *rom, RomSizes sizes, Bytes *out, Error *error) {
    if (rom->container) {
        bytes_append(out, rom->file.data, rom->file.size - rom->extra.size);
        return !out->failed || error_no_memory(error);
    }
    uint8_t bytes[ROM_HEADER_SIZE];
    memcpy(bytes, rom->file.data, sizeof bytes);
    RomHeader header = rom->header;
    header.prg_rom = sizes.prg;
    header.chr_rom = sizes.chr;
    bool resized = sizes.prg != rom->prg.size || sizes.chr != rom->chr.size;
    if (resized && !header_write(&header, STYLE_SIMPLEST, bytes, error)) return false;
    bytes_append(out, bytes, sizeof bytes);
    rom_append_trimmed_body(rom, sizes, out);
    return !out->failed || error_no_memory(error);
}
