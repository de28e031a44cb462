#include "api/roms/description.h"

#include <stdio.h>
#include <string.h>

#include "api/roms/contents.h"
#include "api/text/charset.h"
#include "core/formats/rom/container.h"
#include "core/formats/rom/explain.h"
#include "core/formats/rom/recognise.h"
#include "core/formats/rom/text.h"
#include "core/formats/rom/trim.h"
#include "core/machine/boards/catalogue.h"
#include "core/preview/tiles.h"

/* Every header gives these, so one that is a default is a guess made for a headerless image. */
#define GUESSABLE \
    (ROM_BIT(ROM_MAPPER) | ROM_BIT(ROM_PRG_ROM) | ROM_BIT(ROM_CHR_ROM) | ROM_BIT(ROM_MIRRORING) | ROM_BIT(ROM_BATTERY))

static void warn_of_guesses(RomDescription *description) {
    RomFieldSet guessed = description->provenance.defaulted & GUESSABLE;
    RomLayout layout = rom_field_get(&description->rom.header, ROM_MIRRORING);
    if (layout != LAYOUT_HORIZONTAL && layout != LAYOUT_VERTICAL) guessed &= ~ROM_BIT(ROM_MIRRORING);
    /* To lack a battery is the rule, and no reason for a warning by itself. */
    if (!(guessed & ~ROM_BIT(ROM_BATTERY))) return;
    rom_warn(&description->warnings, "assumed_values",
             "The image had no header, so this is assumed: %s. If the game misbehaves, correct it.",
             rom_fields_text(&description->rom.header, guessed).text);
}

static void warn_of_repeats(RomDescription *description, RomSizes once) {
    RomSizes sizes = rom_sizes(&description->rom.header);
    char prg[96] = "", chr[96] = "";
    if (once.prg < sizes.prg) snprintf(prg, sizeof prg, "The PRG ROM repeats its first %zu bytes. ", once.prg);
    if (once.chr < sizes.chr) snprintf(chr, sizeof chr, "The CHR ROM repeats its first %zu bytes. ", once.chr);
    if (*prg || *chr)
        rom_warn(&description->warnings, "repeated_data", "%s%sThat does no harm, and `trim` drops the copies.", prg,
                 chr);
}

static void warn_of_misplaced_dump(RomDescription *description, const RomDatabase *database) {
    const Rom *rom = &description->rom;
    if (rom->container || !(rom->extra.size || rom->title.size)) return;
    Recognition known = recognise_after_odd_header(database, rom->file);
    if (!known.entry || known.body.data == rom->prg.data) return;
    rom_warn(&description->warnings, "unusable_header",
             "The database knows the data from byte %zu on as \"%.100s\", so the header has the wrong length. For the "
             "corrected file, ask for header=database.",
             rom->file.size - known.body.size, known.entry->name);
}

static void consult(RomDescription *description, const RomDatabase *database) {
    Recognition known = recognise_rom(database, &description->rom);
    const RomDatabaseEntry *entry = description->entry = known.entry;
    if (!entry) {
        warn_of_misplaced_dump(description, database);
        warn_of_repeats(description, rom_unrepeated(&description->rom));
        return;
    }
    /* A dump that the database has with its repeats is right as it is. */
    if (known.repeated) warn_of_repeats(description, rom_sizes(&entry->header));
    const RomHeader *header = &description->rom.header;
    description->disputed = rom_database_disputes(entry, header);
    if (description->disputed) {
        rom_warn(&description->warnings, "database_mismatch",
                 "The header gives %s, but the database has %s. For the corrected file, ask for header=database.",
                 rom_fields_text(header, description->disputed).text,
                 rom_fields_text(&entry->header, description->disputed).text);
    }
    if (strstr(entry->category, "Bad Dump")) {
        rom_warn(&description->warnings, "bad_dump", "The database lists this as a bad dump, which no header repairs.");
    }
    if (!description->title[0] && entry->name[0]) {
        snprintf(description->title, sizeof description->title, "%s", entry->name);
        description->title_looked_up = true;
    }
}

void description_init(RomDescription *description, const Prepared *prepared, const char *name, const RomHashes *hashes,
                      const RomDatabase *database) {
    *description = (RomDescription){
        .name = name, .rom = prepared->rom, .provenance = prepared->provenance, .patch = prepared->patch};
    const Rom *rom = &description->rom;
    if (hashes) {
        description->hashes = *hashes;
    } else {
        rom_hash(rom, &description->hashes);
    }
    hex_encode(description->id, description->hashes.file.sha256, sizeof description->hashes.file.sha256);
    snprintf(description->unnamed, sizeof description->unnamed, "%.12s%s", description->id, rom_ending(rom));

    Bytes title = {0};
    append_guessed(&title, rom_title(rom));
    if (title.size) snprintf(description->title, sizeof description->title, "%s", (char *)title.data);
    bytes_free(&title);

    description->supported = cartridge_supported(&rom->header, &description->refusal);
    if (description->supported && rom->container && rom->container->supported)
        description->supported = rom->container->supported(rom, &description->refusal);
    rom_warnings(rom, &description->warnings);
    warn_of_guesses(description);
    consult(description, database);
    description->game.status = DUMP_UNKNOWN;
}

void description_identify(RomDescription *description, Dats dats, const RomDatabase *database) {
    description->dats = dats;
    Bytes storage = {0};
    description->game = game_match(dats, database, description->rom.file, &storage);
    description->facts = game_facts(dats, &description->game);
    description->game.body = (Span){0};
    bytes_free(&storage);
}

const char *description_name(const RomDescription *description) {
    return description->name && description->name[0] ? description->name : description->unnamed;
}

const char *description_source(const RomDescription *description, RomField field) {
    const Provenance *provenance = &description->provenance;
    if (provenance->requested & ROM_BIT(field)) return "request";
    if (provenance->looked_up & ROM_BIT(field)) return "database";
    return description->rom.header.stated & ~provenance->defaulted & ROM_BIT(field) ? "header" : "default";
}

static void write_value(Json *json, const char *key, const RomHeader *header, RomField field) {
    size_t value = rom_field_get(header, field);
    switch (ROM_FIELD_INFO[field].kind) {
    case ROM_VALUE_FLAG: json_bool(json, key, value); break;
    case ROM_VALUE_WORD: json_text(json, key, ROM_FIELD_INFO[field].words[value]); break;
    default: json_uint(json, key, value);
    }
}

static void write_fields(Json *json, const RomHeader *header) {
    for (RomField field = 0; field < ROM_FIELDS; field++) {
        if (rom_field_applies(header, field)) {
            write_value(json, ROM_FIELD_INFO[field].name, header, field);
        } else {
            json_null(json, ROM_FIELD_INFO[field].name);
        }
    }
    json_object(json, "labels");
    for (RomField field = 0; field < ROM_FIELDS; field++) {
        const char *label = rom_field_label(header, field);
        if (label) json_text(json, ROM_FIELD_INFO[field].name, label);
    }
    json_end(json);
}

static void write_digests(Json *json, const char *key, const Digests *digests) {
    json_object(json, key);
    json_hex(json, "crc32", digests->crc32, sizeof digests->crc32);
    json_hex(json, "md5", digests->md5, sizeof digests->md5);
    json_hex(json, "sha1", digests->sha1, sizeof digests->sha1);
    json_hex(json, "sha256", digests->sha256, sizeof digests->sha256);
    json_end(json);
}

static void write_entry(Json *json, const RomDescription *description) {
    const RomDatabaseEntry *entry = description->entry;
    if (!entry) {
        json_null(json, "database");
        return;
    }
    json_object(json, "database");
    json_text(json, "name", entry->name);
    json_text(json, "category", entry->category);
    json_array(json, "corrections");
    for (RomField field = 0; field < ROM_FIELDS; field++) {
        if (!(description->disputed & ROM_BIT(field))) continue;
        json_object(json, NULL);
        json_text(json, "field", ROM_FIELD_INFO[field].name);
        write_value(json, "header", &description->rom.header, field);
        write_value(json, "database", &entry->header, field);
        json_end(json);
    }
    json_end(json);
    json_end(json);
}

static void write_game(Json *json, const RomDescription *description) {
    const GameMatch *match = &description->game;
    const GameFacts *facts = &description->facts;
    if (!match->entry) {
        json_null(json, "game");
        return;
    }
    json_object(json, "game");
    json_text(json, "name", match->entry->name);
    json_text(json, "status", DUMP_STATUS_NAMES[match->status]);
    json_text(json, "dat", match->dat->id);
    if (facts->year) {
        json_uint(json, "year", facts->year);
    } else {
        json_null(json, "year");
    }
    json_text(json, "publisher", facts->publisher[0] ? facts->publisher : NULL);
    json_text(json, "genre", facts->genre[0] ? facts->genre : NULL);
    json_end(json);
}

void description_write_warnings(const RomWarnings *warnings, Json *json) {
    json_array(json, "warnings");
    for (unsigned i = 0; i < warnings->count; i++) {
        json_object(json, NULL);
        json_text(json, "code", warnings->items[i].code);
        json_text(json, "detail", warnings->items[i].detail);
        json_end(json);
    }
    json_end(json);
}

void description_write_summary(const RomDescription *description, Json *json) {
    const RomHeader *header = &description->rom.header;
    json_text(json, "id", description->id);
    json_text(json, "name", description_name(description));
    json_uint(json, "size", description->rom.file.size);
    json_text(json, "title", description->title[0] ? description->title : NULL);
    json_text(json, "format", rom_format_name(header->format));
    json_text(json, "board", catalogue_board_name(header));
    json_bool(json, "supported", description->supported);
    json_text(json, "unsupported_reason", description->supported ? NULL : description->refusal.detail);
    write_fields(json, header);

    json_object(json, "hashes");
    write_digests(json, "file", &description->hashes.file);
    write_digests(json, "rom", &description->hashes.rom);
    write_digests(json, "prg", &description->hashes.prg);
    write_digests(json, "chr", &description->hashes.chr);
    json_hex(json, "retroachievements", description->hashes.retroachievements,
             sizeof description->hashes.retroachievements);
    json_end(json);

    write_entry(json, description);
    write_game(json, description);
    description_write_warnings(&description->warnings, json);
}

static void write_header_byte(Json *json, const Rom *rom, unsigned offset) {
    json_object(json, NULL);
    json_uint(json, "offset", offset);
    json_uint(json, "value", rom->file.data[offset]);
    json_text(json, "name", header_byte_name(rom, offset));
    json_array(json, "bits");
    HeaderBits bits[8];
    for (unsigned i = 0, count = header_explain(rom, offset, bits); i < count; i++) {
        json_object(json, NULL);
        json_uint(json, "high", bits[i].high);
        json_uint(json, "low", bits[i].low);
        json_uint(json, "value", bits[i].value);
        json_text(json, "field", bits[i].name);
        json_bool(json, "ignored", bits[i].ignored);
        json_text(json, "meaning", bits[i].meaning);
        json_end(json);
    }
    json_end(json);
    json_end(json);
}

static void write_patch(const PatchReport *patch, Json *json) {
    if (!patch->format) return;
    json_object(json, "patch");
    json_text(json, "format", patch->format);
    json_text(json, "fit", PATCH_FITS[patch->fit]);
    json_text(json, "detail", patch->detail);
    json_end(json);
}

void description_write(const RomDescription *description, Json *json) {
    const Rom *rom = &description->rom;
    description_write_summary(description, json);
    json_uint(json, "tile_banks", tiles_bank_count(&rom->header));
    json_object(json, "sources");
    if (description->title_looked_up) json_text(json, "title", "database");
    for (RomField field = 0; field < ROM_FIELDS; field++) {
        if (!rom_field_applies(&rom->header, field)) continue;
        json_text(json, ROM_FIELD_INFO[field].name, description_source(description, field));
    }
    json_end(json);

    json_array(json, "parts");
    RomPart parts[ROM_MAX_PARTS];
    for (unsigned i = 0, count = rom_parts(rom, parts); i < count; i++) {
        json_object(json, NULL);
        json_text(json, "name", parts[i].name);
        json_uint(json, "offset", parts[i].offset);
        json_uint(json, "size", parts[i].size);
        json_end(json);
    }
    json_end(json);

    json_array(json, "header");
    for (unsigned offset = 0; !rom->container && offset < ROM_HEADER_SIZE; offset++)
        write_header_byte(json, rom, offset);
    json_end(json);
    contents_write(rom, json);
    write_patch(&description->patch, json);
}
