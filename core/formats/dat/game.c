#include "core/formats/dat/game.h"

#include <string.h>
#include <zlib.h>

#include "core/formats/dat/header_search.h"
#include "core/formats/rom/container.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/recognise.h"
#include "core/formats/rom/trim.h"
#include "core/formats/rom/unif.h"
#include "core/formats/rom/write.h"

const char *const DUMP_STATUS_NAMES[] = {"verified", "wrong_header", "unknown", "bad_dump", "missing", NULL};

enum { MAX_BODIES = 4 + ODD_HEADER_GUESSES, HEADER_SIZES_AT = 4 };

typedef struct {
    Span data;
    uint32_t crc;
} Part;

/* A file, and the ways in which a list might have it. */
typedef struct {
    Part whole;
    Part bodies[MAX_BODIES]; /* all after the header, and then other places where the dump may lie */
    unsigned body_count;
    size_t claimed; /* the size of the dump, by the cleaned header */
    bool is_cartridge;
    uint8_t cleaned[ROM_HEADER_SIZE], correct[ROM_HEADER_SIZE]; /* its own header, and the header database's */
    bool has_cleaned, has_correct, dirty, disputed, known_bad;
} File;

static Part part_of(Span data) {
    return (Part){data, crc32_z(0, data.data, data.size)};
}

static uint32_t crc_with(Span head, Part body) {
    return crc32_combine(crc32_z(0, head.data, head.size), body.crc, (z_off_t)body.data.size);
}

static void add_body(File *file, Span body) {
    for (unsigned i = 0; i < file->body_count; i++) {
        if (file->bodies[i].data.data == body.data && file->bodies[i].data.size == body.size) return;
    }
    if (body.size) file->bodies[file->body_count++] = part_of(body);
}

static void examine_cartridge(File *file, const Rom *rom) {
    Span body = {rom->file.data + ROM_HEADER_SIZE, rom->file.size - ROM_HEADER_SIZE};
    add_body(file, body);
    file->claimed = body.size - rom->title.size - rom->extra.size;
    add_body(file, (Span){body.data, file->claimed});
    file->has_cleaned = header_write(&rom->header, STYLE_SIMPLEST, file->cleaned, NULL);
    for (unsigned i = 4; i < ROM_HEADER_SIZE; i++)
        file->dirty |= (rom->file.data[i] & ~header_used_bits(rom->file.data, rom->header.format, i)) != 0;
}

/* Dumps are whole 8 KiB pages. What is left over may be a header of the wrong length, and blank pages may be padding.
 */
static void add_odd_bodies(File *file) {
    Span data = file->whole.data, dumps[ODD_HEADER_GUESSES];
    for (unsigned i = 0, count = guess_after_odd_header(data, dumps); i < count; i++)
        add_body(file, (Span){dumps[i].data, dumps[i].size - dumps[i].size % ROM_CHR_UNIT});
    if (!file->body_count) return;
    Span body = file->bodies[0].data;
    size_t end = body.size - body.size % ROM_CHR_UNIT, used = end;
    while (used && body.data[used - 1] == body.data[end - 1]) used--;
    used += -used % ROM_CHR_UNIT;
    if (used < end) add_body(file, (Span){body.data, used});
}

static File examine(Span data, const RomDatabase *database) {
    File file = {0};
    Rom rom;
    bool parsed = rom_parse(&rom, data, NULL);
    size_t head = header_has_magic(data) && data.size > ROM_HEADER_SIZE ? ROM_HEADER_SIZE : 0;
    file.is_cartridge = !parsed || !rom.container;
    if (!file.is_cartridge) {
        head = rom.head.size;
        add_body(&file, (Span){data.data + head, data.size - head});
    } else if (parsed) {
        examine_cartridge(&file, &rom);
    } else {
        add_body(&file, (Span){data.data + head, data.size - head});
    }
    file.whole = file.body_count ? (Part){data, crc_with((Span){data.data, head}, file.bodies[0])} : part_of(data);
    if (file.is_cartridge) add_odd_bodies(&file);

    Recognition known = recognise_file(database, data);
    if (!known.entry || !file.is_cartridge) return file;
    file.known_bad = strstr(known.entry->category, "Bad Dump") != NULL;
    if (known.repeated) return file;
    size_t size = header_file_size(&known.entry->header) - ROM_HEADER_SIZE;
    if (size <= known.body.size && !known.entry->header.misc_roms) add_body(&file, (Span){known.body.data, size});
    file.has_correct = header_write(&known.entry->header, STYLE_NES2, file.correct, NULL);
    file.disputed = !parsed || rom_database_disputes(known.entry, &rom.header);
    return file;
}

/* The file as it would be without doubled banks, if it has any. The last copy of the PRG and the first of the CHR lie
 * side by side. */
static bool examine_undoubled(const File *file, File *once) {
    Rom rom;
    if (!file->has_cleaned || !rom_parse(&rom, file->whole.data, NULL) || rom.trainer.size) return false;
    RomSizes sizes = rom_unrepeated(&rom);
    if (sizes.prg == rom.prg.size && sizes.chr == rom.chr.size) return false;
    *once = (File){.whole = file->whole, .claimed = sizes.prg + sizes.chr, .is_cartridge = true};
    add_body(once, (Span){rom.prg.data + rom.prg.size - sizes.prg, sizes.prg + sizes.chr});
    rom.header.prg_rom = sizes.prg;
    rom.header.chr_rom = sizes.chr;
    once->has_cleaned = header_write(&rom.header, STYLE_SIMPLEST, once->cleaned, NULL);
    return once->has_cleaned;
}

static const DatEntry *find_under(const Dat *dat, const uint8_t *header, Part body) {
    Span head = {header, ROM_HEADER_SIZE};
    return dat_find(dat, head, body.data, crc_with(head, body));
}

static GameMatch with_header(const DatEntry *entry, const uint8_t *header, Span body) {
    GameMatch match = {DUMP_WRONG_HEADER, .entry = entry, .header_size = ROM_HEADER_SIZE, .body = body};
    memcpy(match.header, header, ROM_HEADER_SIZE);
    match.repairable = true;
    return match;
}

static GameMatch as_it_is(const DatEntry *entry, const File *file) {
    return (GameMatch){DUMP_VERIFIED, .entry = entry, .body = file->whole.data, .repairable = true};
}

/* The list has this body under some other header. */
static GameMatch match_headered(const Dat *dat, const DatEntry *twin, const File *file, Part body) {
    const DatEntry *stated = twin ? NULL : dat_find_stated(dat, body.data, body.crc);
    if (stated) return with_header(stated, stated->header, body.data);
    const uint8_t *const known[] = {file->has_cleaned ? file->cleaned : NULL, file->has_correct ? file->correct : NULL};
    uint8_t header[ROM_HEADER_SIZE];
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (!known[i]) continue;
        memcpy(header, known[i], sizeof header);
        const DatEntry *entry = find_under(dat, header, body);
        if (!entry) entry = dat_search_header(dat, twin, body.data, body.crc, header);
        if (entry) return with_header(entry, header, body.data);
    }
    /* The file's sizes may be what is wrong. Nearly every chip's is a power of two. */
    for (size_t prg = ROM_PRG_UNIT; prg <= body.data.size && prg <= UINT8_MAX * ROM_PRG_UNIT; prg *= 2) {
        size_t chr = body.data.size - prg;
        if (chr % ROM_CHR_UNIT || chr & (chr - 1) || chr > UINT8_MAX * ROM_CHR_UNIT) continue;
        const uint8_t sizes[] = {prg / ROM_PRG_UNIT, chr / ROM_CHR_UNIT};
        if (file->has_cleaned && !memcmp(file->cleaned + HEADER_SIZES_AT, sizes, sizeof sizes)) continue;
        memcpy(header, file->has_cleaned ? file->cleaned : (const uint8_t[ROM_HEADER_SIZE]){ROM_MAGIC}, sizeof header);
        memcpy(header + HEADER_SIZES_AT, sizes, sizeof sizes);
        const DatEntry *entry = dat_search_header(dat, twin, body.data, body.crc, header);
        if (entry) return with_header(entry, header, body.data);
    }
    return (GameMatch){.status = DUMP_UNKNOWN};
}

/* The list has this body by itself, and the header that belongs before it is not certain. */
static GameMatch match_headerless(const DatEntry *entry, const File *file, Part body) {
    if (!file->is_cartridge) return as_it_is(entry, file);
    const DatEntry *headered = entry->twin ? entry->twin : entry;
    const uint8_t *stated = headered->given & DAT_HEADER ? headered->header : NULL;
    bool judges = stated || entry->twin, exact = body.data.size + ROM_HEADER_SIZE == file->whole.data.size;
    bool fits = file->has_cleaned && body.data.data == file->bodies[0].data.data && body.data.size == file->claimed;
    if (stated && exact && !memcmp(stated, file->whole.data.data, ROM_HEADER_SIZE)) return as_it_is(entry, file);
    if (stated) return with_header(headered, stated, body.data);
    if (!judges && exact && fits && !file->dirty && !file->disputed) return as_it_is(entry, file);
    if (!file->has_cleaned && !file->has_correct) {
        if (body.data.size == file->whole.data.size) return as_it_is(entry, file);
        return (GameMatch){DUMP_WRONG_HEADER, .entry = headered, .body = file->whole.data};
    }
    bool corrected = file->has_correct && (file->disputed || !fits);
    GameMatch match = with_header(headered, corrected ? file->correct : file->cleaned, body.data);
    match.repairable = !judges && (fits || corrected);
    return match;
}

static GameMatch match_in(const Dat *dat, const File *file) {
    const DatEntry *entry = dat_find(dat, (Span){0}, file->whole.data, file->whole.crc);
    bool bare = file->is_cartridge && !header_has_magic(file->whole.data);
    if (entry && !bare) return as_it_is(entry, file);
    for (const Part *body = file->bodies; body < file->bodies + file->body_count; body++) {
        entry = dat_find(dat, (Span){0}, body->data, body->crc);
        if (entry && header_has_magic(body->data)) /* a whole file behind another header */
            return (GameMatch){DUMP_WRONG_HEADER, .entry = entry, .body = body->data, .repairable = true};
        if (entry ? entry->twin != NULL : dat_headered(dat, body->data.size).count > 0) {
            GameMatch match = match_headered(dat, entry ? entry->twin : NULL, file, *body);
            if (match.entry) return match;
        }
        if (!entry && file->has_cleaned) { /* a list with only CRCs cannot confirm a search */
            const DatEntry *clean = find_under(dat, file->cleaned, *body);
            if (clean) return with_header(clean, file->cleaned, body->data);
        }
        if (entry) return match_headerless(entry, file, *body);
    }
    return (GameMatch){.status = DUMP_UNKNOWN};
}

/* libretro's lists of genres and years have only a CRC for a game, and the proper lists name it better. */
static bool is_sketchy(const DatEntry *entry) {
    return entry->bad || !entry->file[0];
}

static GameMatch best_match(Dats dats, const File *file) {
    GameMatch best = {.status = DUMP_UNKNOWN};
    for (size_t i = 0; i < dats.count && (!best.entry || is_sketchy(best.entry)); i++) {
        GameMatch match = match_in(dats.items[i], file);
        if (!match.entry || (best.entry && is_sketchy(match.entry))) continue;
        best = match;
        best.dat = dats.items[i];
    }
    return best;
}

static GameMatch match_file(Dats dats, const RomDatabase *database, Span data) {
    File file = examine(data, database), once;
    GameMatch best = best_match(dats, &file);
    if (!best.entry && examine_undoubled(&file, &once)) best = best_match(dats, &once);
    if (best.entry ? best.entry->bad : file.known_bad) best.status = DUMP_BAD;
    return best;
}

/* Few lists have UNIF files, so one is also looked for as the .nes file that it converts to. */
GameMatch game_match(Dats dats, const RomDatabase *database, Span data, Bytes *storage) {
    if (!dats.count) return (GameMatch){.status = DUMP_UNKNOWN};
    GameMatch match = match_file(dats, database, data);
    if (match.entry || container_by_signature(data) != &UNIF_CONTAINER) return match;
    storage->size = 0;
    bool known_board = unif_to_nes2(data, false, storage, NULL);
    if (!known_board && !unif_to_nes2(data, true, storage, NULL)) return match;
    match = match_file(dats, database, bytes_span(storage));
    if (match.status == DUMP_VERIFIED) match.status = DUMP_WRONG_HEADER;
    bool judged = match.entry && (match.entry->given & DAT_HEADER || match.entry->size % ROM_TRAINER_SIZE);
    if (!known_board && !judged && !recognise_file(database, data).entry) match.repairable = false;
    return match;
}

void game_repair(const GameMatch *match, Bytes *out) {
    bytes_append(out, match->header, match->header_size);
    bytes_append(out, match->body.data, match->body.size);
}
