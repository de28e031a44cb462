#include "core/formats/rom/convert.h"

#include "core/formats/rom/container.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/identify.h"
#include "core/formats/rom/write.h"

enum { FFE_HEADER_SIZE = 512 };

#define ROM_SIZES (ROM_BIT(ROM_PRG_ROM) | ROM_BIT(ROM_CHR_ROM))

/* How an image of each size is commonly divided, in KiB, after the 1998 header guide. A size that is common in two
 * divisions (32, 64, 128, 256, 384, 512 and 1,024 KiB) has no row, and is asked about. */
static const struct {
    uint16_t prg, chr;
} DIVISIONS[] = {
    {16, 0},   {16, 8},    {32, 8},    {32, 16},   {64, 16},   {128, 8},   {128, 32},  {128, 64},
    {128, 96}, {128, 104}, {128, 112}, {128, 120}, {128, 184}, {128, 208}, {512, 256},
};

static Span skip(Span span, size_t count) {
    return (Span){span.data + count, span.size - count};
}

/* Settles the sizes of PRG and CHR in `size` bytes, from those given. An interleaved image may pad the shorter. */
static bool divide(size_t size, bool interleaved, RomChanges *changes, Error *error) {
    RomFieldSet given = changes->given & ROM_SIZES;
    size_t prg = changes->values[ROM_PRG_ROM], chr = changes->values[ROM_CHR_ROM];
    if (!given) {
        for (size_t i = 0; i < COUNT_OF(DIVISIONS); i++) {
            if (KIB(DIVISIONS[i].prg + DIVISIONS[i].chr) == size) chr = KIB(DIVISIONS[i].chr);
        }
        if (interleaved && !chr) chr = size / 2;
        if (!chr && size != ROM_PRG_UNIT) {
            return FAIL(error, ERROR_REFUSED, "sizes_needed",
                        "An image of %zu bytes can be divided in more than one way. Give prg_rom or chr_rom, in bytes; "
                        "chr_rom is 0 for a game with CHR RAM.",
                        size);
        }
    }
    if (!(given & ROM_BIT(ROM_PRG_ROM)) && chr <= size) prg = size - chr;
    if (!(given & ROM_BIT(ROM_CHR_ROM)) && prg <= size) chr = size - prg;
    bool padded = interleaved && 2 * (prg > chr ? prg : chr) == size;
    if (!prg || (prg + chr != size && !padded)) {
        return FAIL(error, ERROR_REFUSED, "size_mismatch",
                    "prg_rom %zu and chr_rom %zu make %zu bytes, but the image holds %zu%s. Sizes are in bytes.", prg,
                    chr, prg + chr, size, prg ? "" : ", and PRG ROM cannot be empty");
    }
    rom_changes_set(changes, ROM_PRG_ROM, prg);
    rom_changes_set(changes, ROM_CHR_ROM, chr);
    return true;
}

/* Appends PRG, then CHR. When the shorter of the two runs out, the longer has the rest of the image to itself,
 * unless the shorter was padded to match. */
static void append_separated(Bytes *out, Span image, size_t prg, size_t chr) {
    size_t pairs = image.size == prg + chr ? (prg < chr ? prg : chr) : image.size / 2;
    const size_t sizes[] = {prg, chr};
    for (unsigned lane = 0; lane < 2; lane++) {
        uint8_t *to = bytes_extend(out, sizes[lane]);
        for (size_t i = 0; to && i < sizes[lane]; i++) to[i] = image.data[i < pairs ? 2 * i + lane : pairs + i];
    }
}

static bool append_header(Bytes *out, const RomHeader *header, Error *error) {
    uint8_t bytes[ROM_HEADER_SIZE];
    if (!header_write(header, STYLE_SIMPLEST, bytes, error)) return false;
    bytes_append(out, bytes, sizeof bytes);
    return true;
}

/* Takes an FFE header off the front, and settles whether a trainer follows. */
static bool strip_front(const RomImage *image, RomChanges *changes, Span *rest, Error *error) {
    size_t size = image->data.size;
    size_t over = (size - changes->values[ROM_PRG_ROM] - changes->values[ROM_CHR_ROM]) % ROM_CHR_UNIT;
    bool both = over == FFE_HEADER_SIZE + ROM_TRAINER_SIZE;
    bool ffe = image->format == IMAGE_FFE || both;
    bool trainer = rom_changes_has(changes, ROM_TRAINER) ? changes->values[ROM_TRAINER] : both;
    size_t front = (ffe ? FFE_HEADER_SIZE : 0) + (trainer ? ROM_TRAINER_SIZE : 0);
    if (over != front || size < front) {
        bool sizes = changes->given & ROM_SIZES;
        return FAIL(error, ERROR_REFUSED, "size_mismatch",
                    "The image has %zu bytes, which is %zu more than %swhole 8 KiB pages, where the request accounts "
                    "for %zu. An FFE header (format ffe) and a trainer (trainer true) take 512 each.%s",
                    size, over, sizes ? "the sizes given and " : "", front, sizes ? " Sizes are in bytes." : "");
    }
    rom_changes_set(changes, ROM_TRAINER, trainer);
    *rest = skip(image->data, ffe ? FFE_HEADER_SIZE : 0);
    return true;
}

static bool check_part(const RomChanges *changes, RomField field, size_t size, Error *error) {
    if (!rom_changes_has(changes, field) || changes->values[field] == size) return true;
    return FAIL(error, ERROR_REFUSED, "size_mismatch", "%s is %zu, but that file holds %zu bytes.",
                ROM_FIELD_INFO[field].name, changes->values[field], size);
}

/* What a header of zeros says, with the changes. Only the smallest games can go without a mapper. */
static bool make_header(const RomChanges *changes, RomHeader *header, Error *error) {
    *header = (RomHeader){.format = FORMAT_INES};
    if (!rom_changes_apply(changes, header, error)) return false;
    if (rom_changes_has(changes, ROM_MAPPER) || (header->prg_rom <= KIB(32) && header->chr_rom <= KIB(8))) return true;
    return FAIL(error, ERROR_REFUSED, "mapper_needed",
                "With %zu bytes of PRG ROM and %zu of CHR ROM this game needs a mapper, and the image does not say "
                "which. Give mapper.",
                header->prg_rom, header->chr_rom);
}

static bool import(const RomImage *image, RomChanges changes, Bytes *out, RomFieldSet *assumed, Error *error) {
    if (header_has_magic(image->data)) {
        return FAIL(error, ERROR_REFUSED, "has_header",
                    "This file has an iNES header already. Leave the format out to correct it.");
    }
    const RomContainer *container = container_by_signature(image->data);
    if (container) {
        return FAIL(error, ERROR_REFUSED, "has_header", "This is %s, not a headerless image. Leave the format out.",
                    container->noun);
    }
    const char *foreign = identify_foreign(image->data);
    if (foreign) return FAIL(error, ERROR_REFUSED, "not_a_rom", "This appears to be %s, not a NES image.", foreign);

    bool two_files = image->format == IMAGE_PASOFAMI;
    RomFieldSet unsettled = ROM_BIT(ROM_MAPPER) | ROM_BIT(ROM_MIRRORING) | ROM_BIT(ROM_BATTERY);
    if (!two_files && !(changes.given & ROM_SIZES)) unsettled |= ROM_SIZES;
    unsettled &= ~changes.given;
    if (two_files) {
        if (!check_part(&changes, ROM_CHR_ROM, image->chr.size, error)) return false;
        rom_changes_set(&changes, ROM_CHR_ROM, 0);
    }

    Span rest;
    RomHeader header;
    if (!strip_front(image, &changes, &rest, error)) return false;
    Span trainer = {rest.data, changes.values[ROM_TRAINER] ? ROM_TRAINER_SIZE : 0};
    rest = skip(rest, trainer.size);
    if (!divide(rest.size, image->interleaved, &changes, error)) return false;
    if (two_files) rom_changes_set(&changes, ROM_CHR_ROM, image->chr.size);
    if (!make_header(&changes, &header, error) || !append_header(out, &header, error)) return false;

    bytes_append(out, trainer.data, trainer.size);
    if (image->interleaved) {
        append_separated(out, rest, header.prg_rom, header.chr_rom);
    } else {
        bytes_append(out, rest.data, rest.size);
        bytes_append(out, image->chr.data, image->chr.size);
    }
    *assumed = unsettled;
    return true;
}

/* Wrong sizes are among the things to correct, so the file need not parse as it stands. They may also be all that
 * hid a NES 2.0 header from the detection steps. */
static bool correct_header(Span file, const RomChanges *changes, RomHeader *header, Error *error) {
    Rom rom;
    if (!header_has_magic(file) || file.size < ROM_HEADER_SIZE) return rom_parse(&rom, file, error);
    bool resized = changes->given & (ROM_SIZES | ROM_BIT(ROM_TRAINER));
    if (!resized && !rom_parse(&rom, file, error)) return false;

    RomFormat format = header_detect(file);
    bool hidden = (file.data[7] & FLAGS7_FORMAT) == FLAGS7_NES2 && !rom_parse(&rom, file, NULL);
    *header = header_read(file.data, hidden ? FORMAT_NES2 : format);
    if (!rom_changes_apply(changes, header, error)) return false;
    if (header->prg_rom && header_file_size(header) <= file.size) return true;
    return FAIL(error, ERROR_REFUSED, "size_mismatch",
                "With prg_rom %zu, chr_rom %zu and trainer %s the file would need %zu bytes%s, and it has %zu.",
                header->prg_rom, header->chr_rom, header->trainer ? "true" : "false", header_file_size(header),
                header->prg_rom ? "" : " and have no program", file.size);
}

static bool correct(const RomImage *image, const RomChanges *changes, Bytes *out, Error *error) {
    RomHeader header = {0};
    if (!correct_header(image->data, changes, &header, error) || !append_header(out, &header, error)) return false;
    Span rest = skip(image->data, ROM_HEADER_SIZE);
    if (image->interleaved) {
        size_t trainer = header.trainer ? ROM_TRAINER_SIZE : 0;
        size_t padded = 2 * (header.prg_rom > header.chr_rom ? header.prg_rom : header.chr_rom);
        Span woven = {rest.data + trainer, rest.size - trainer >= padded ? padded : header.prg_rom + header.chr_rom};
        bytes_append(out, rest.data, trainer);
        append_separated(out, woven, header.prg_rom, header.chr_rom);
        rest = skip(rest, trainer + woven.size);
    }
    bytes_append(out, rest.data, rest.size);
    return true;
}

/* header_write would round these up, and a request is never bent. */
static bool check_ram_sizes(const RomChanges *changes, Error *error) {
    for (RomField field = ROM_PRG_RAM; field <= ROM_CHR_NVRAM; field++) {
        size_t size = changes->values[field];
        if (size == 0 || (size >= 128 && (size & (size - 1)) == 0)) continue;
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s must be 0 or a power of two from 128, not %zu.",
                    ROM_FIELD_INFO[field].name, size);
    }
    return true;
}

/* Bytes 4 and 5 count pages, and so do other tools. NES 2.0 could say 2 bytes, and would make a useless file of it. */
static bool check_rom_size(const RomChanges *changes, RomField field, size_t unit, Error *error) {
    size_t size = changes->values[field];
    return size == 0 || size > UINT8_MAX ||
           FAIL(error, ERROR_INVALID, "invalid_value", "%s is in bytes, not pages: %zu x %zu KiB is %zu.",
                ROM_FIELD_INFO[field].name, size, unit / 1024, size * unit);
}

bool rom_convert(const RomImage *image, const RomChanges *changes, Bytes *out, RomFieldSet *assumed, Error *error) {
    *assumed = 0;
    if (!check_rom_size(changes, ROM_PRG_ROM, ROM_PRG_UNIT, error) ||
        !check_rom_size(changes, ROM_CHR_ROM, ROM_CHR_UNIT, error) || !check_ram_sizes(changes, error)) {
        return false;
    }
    if (image->format == IMAGE_PASOFAMI && image->interleaved) {
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "interleaved does not go with PasoFami, whose PRG and CHR are apart already.");
    }
    bool done =
        image->format == IMAGE_NES ? correct(image, changes, out, error) : import(image, *changes, out, assumed, error);
    return done && (!out->failed || error_no_memory(error));
}
