#include "core/formats/rom/recognise.h"

#include "core/formats/rom/header.h"
#include "core/formats/rom/trim.h"

/* Each guess means hashing the file again, so very large ones get none. */
#define LARGEST_GUESSED KIB(8192)

/* The smallest chips in the database, and the most that may stand before a dump: a copier's header and another. */
enum { SMALLEST_CHIP = 8192, LONGEST_HEADER = 1024 };

static Span after(Span file, size_t offset) {
    return offset ? (Span){file.data + offset, file.size - offset} : file;
}

static const RomDatabaseEntry *find_with_sizes(const RomDatabase *database, const Rom *rom, RomSizes sizes) {
    Bytes body = {0};
    rom_append_trimmed_body(rom, sizes, &body);
    const RomDatabaseEntry *entry = body.failed ? NULL : rom_database_find_image(database, bytes_span(&body));
    bytes_free(&body);
    return entry && entry->header.prg_rom == sizes.prg && entry->header.chr_rom == sizes.chr ? entry : NULL;
}

/* A real chip may repeat too, so every step of halving is tried, from the largest. */
static const RomDatabaseEntry *find_unrepeated(const RomDatabase *database, const Rom *rom) {
    for (size_t prg = rom->prg.size;; prg /= 2) {
        for (size_t chr = rom->chr.size;; chr /= 2) {
            bool halved = prg != rom->prg.size || chr != rom->chr.size;
            const RomDatabaseEntry *entry = halved ? find_with_sizes(database, rom, (RomSizes){prg, chr}) : NULL;
            if (entry) return entry;
            if (!chip_repeats(rom->chr, chr, SMALLEST_CHIP)) break;
        }
        if (!chip_repeats(rom->prg, prg, SMALLEST_CHIP)) return NULL;
    }
}

Recognition recognise_rom(const RomDatabase *database, const Rom *rom) {
    Recognition known = {.entry = rom_database_find(database, rom), .body = after(rom->file, rom->head.size)};
    if (known.entry || !database || rom->container || rom->file.size > LARGEST_GUESSED) return known;
    known.entry = find_unrepeated(database, rom);
    known.repeated = known.entry != NULL;
    return known;
}

unsigned guess_after_odd_header(Span file, Span dumps[ODD_HEADER_GUESSES]) {
    static const size_t TITLES[ODD_HEADER_GUESSES] = {0, ROM_TITLE_SIZE, ROM_TITLE_SIZE - 1};
    unsigned count = 0;
    for (size_t i = 0; i < COUNT_OF(TITLES) && file.size >= ROM_CHR_UNIT && file.size <= LARGEST_GUESSED; i++) {
        size_t offset = (file.size - TITLES[i]) % ROM_CHR_UNIT;
        if (offset && offset <= LONGEST_HEADER) dumps[count++] = after(file, offset);
    }
    return count;
}

Recognition recognise_after_odd_header(const RomDatabase *database, Span file) {
    Span dumps[ODD_HEADER_GUESSES];
    for (unsigned i = 0, count = guess_after_odd_header(file, dumps); i < count; i++) {
        Recognition known = {.entry = rom_database_find_image(database, dumps[i]), .body = dumps[i]};
        if (known.entry) return known;
    }
    return (Recognition){0};
}

Recognition recognise_file(const RomDatabase *database, Span file) {
    Rom rom;
    Recognition known = {0};
    if (rom_parse(&rom, file, NULL)) {
        known = recognise_rom(database, &rom);
        if (rom.container) return known;
    } else {
        known.body = after(file, header_has_magic(file) && file.size >= ROM_HEADER_SIZE ? ROM_HEADER_SIZE : 0);
        known.entry = rom_database_find_image(database, known.body);
    }
    return known.entry ? known : recognise_after_odd_header(database, file);
}

bool recognition_repair(const Recognition *known, Span file, Bytes *out, Error *error) {
    if (!known->repeated) return rom_database_correct(known->entry, known->body, out, error);
    Rom rom;
    if (!rom_parse(&rom, file, error)) return false;
    Bytes body = {0};
    rom_append_trimmed_body(&rom, rom_sizes(&known->entry->header), &body);
    bool ok = body.failed ? error_no_memory(error) : rom_database_correct(known->entry, bytes_span(&body), out, error);
    bytes_free(&body);
    return ok;
}
