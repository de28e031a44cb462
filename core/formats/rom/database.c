#include "core/formats/rom/database.h"

#include <nettle/sha1.h>
#include <stdlib.h>
#include <string.h>

#include "core/formats/rom/database_xml.h"
#include "core/formats/rom/fields.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/write.h"
#include "core/machine/boards/board.h"

struct RomDatabase {
    RomDatabaseEntry *entries; /* in order of hash */
    size_t count;
    Bytes names;
    uint8_t edition[SHA1_DIGEST_SIZE];
};

static int by_sha1(const void *a, const void *b) {
    return memcmp(((const RomDatabaseEntry *)a)->sha1, ((const RomDatabaseEntry *)b)->sha1, SHA1_DIGEST_SIZE);
}

static void sha1_of(Span data, uint8_t digest[SHA1_DIGEST_SIZE]) {
    struct sha1_ctx context;
    sha1_init(&context);
    sha1_update(&context, data.size, data.data);
    sha1_digest(&context, SHA1_DIGEST_SIZE, digest);
}

RomDatabase *rom_database_new(Span xml, Error *error) {
    RomDatabase *database = calloc(1, sizeof *database);
    if (!database) {
        error_no_memory(error);
        return NULL;
    }
    Bytes entries = {0};
    bool read = database_read_xml(xml, &entries, &database->names, error);
    database->entries = (RomDatabaseEntry *)(void *)entries.data;
    database->count = entries.size / sizeof(RomDatabaseEntry);
    if (!read) {
        rom_database_free(database);
        return NULL;
    }
    const char *text = (const char *)database->names.data;
    for (size_t i = 0; i < database->count; i++) {
        RomDatabaseEntry *entry = &database->entries[i];
        entry->category = text;
        entry->name = text + strlen(text) + 1;
        text = entry->name + strlen(entry->name) + 1;
    }
    qsort(database->entries, database->count, sizeof(RomDatabaseEntry), by_sha1);
    sha1_of(xml, database->edition);
    return database;
}

void rom_database_free(RomDatabase *database) {
    if (!database) return;
    free(database->entries);
    bytes_free(&database->names);
    free(database);
}

const uint8_t *rom_database_edition(const RomDatabase *database) {
    return database->edition;
}

size_t rom_database_count(const RomDatabase *database) {
    return database->count;
}

const RomDatabaseEntry *rom_database_entry(const RomDatabase *database, size_t index) {
    return &database->entries[index];
}

/* The least length after which only a title or padding follows. */
static size_t earliest_end(Span body) {
    size_t end = body.size - body.size % ROM_CHR_UNIT, fill = end;
    while (fill && body.data[fill - 1] == body.data[end - 1]) fill--;
    return fill;
}

/* The next place after `at` where a dump may end: with a page, with or without a trainer, or at one of `ends`. */
static size_t next_end(size_t at, const size_t ends[3]) {
    size_t page = at - at % ROM_CHR_UNIT;
    size_t next = page + (at - page < ROM_TRAINER_SIZE ? ROM_TRAINER_SIZE : ROM_CHR_UNIT);
    for (unsigned i = 0; i < 3; i++) {
        if (ends[i] > at && ends[i] < next) next = ends[i];
    }
    return next;
}

/* The header's sizes may be the very thing that is wrong, and a title or padding is no part of a dump. So try each
 * place where the dump might end, in one pass, and keep the longest that is known. Within the `claimed` size only
 * padding may be left over, or a multicart would be taken for its first game. */
static const RomDatabaseEntry *find(const RomDatabase *database, Span body, size_t claimed, size_t playchoice) {
    if (!database) return NULL;
    const size_t ends[] = {claimed, claimed + playchoice, body.size};
    size_t earliest = earliest_end(body);
    const RomDatabaseEntry *found = NULL;
    struct sha1_ctx running;
    sha1_init(&running);
    for (size_t hashed = 0, end; hashed < body.size; hashed = end) {
        end = next_end(hashed, ends);
        sha1_update(&running, end - hashed, body.data + hashed);
        /* A PlayChoice dump without its PROM is not to be corrected into the home game that has the same data. */
        if (playchoice ? end <= claimed : end < claimed && end < earliest) continue;
        struct sha1_ctx copy = running;
        RomDatabaseEntry key;
        sha1_digest(&copy, sizeof key.sha1, key.sha1);
        const RomDatabaseEntry *entry = bsearch(&key, database->entries, database->count, sizeof key, by_sha1);
        if (entry && header_file_size(&entry->header) - ROM_HEADER_SIZE <= body.size) found = entry;
    }
    return found;
}

static const RomDatabaseEntry *find_by_chips(const RomDatabase *database, const Rom *rom) {
    if (!database) return NULL;
    RomChips chips = rom_chips(rom);
    struct sha1_ctx sha1;
    sha1_init(&sha1);
    for (unsigned i = 0; i < chips.count; i++) sha1_update(&sha1, chips.chips[i].size, chips.chips[i].data);
    RomDatabaseEntry key;
    sha1_digest(&sha1, sizeof key.sha1, key.sha1);
    return bsearch(&key, database->entries, database->count, sizeof key, by_sha1);
}

const RomDatabaseEntry *rom_database_find(const RomDatabase *database, const Rom *rom) {
    if (rom->container) return rom->header.format == FORMAT_UNIF ? find_by_chips(database, rom) : NULL;
    Span body = {rom->file.data + ROM_HEADER_SIZE, rom->file.size - ROM_HEADER_SIZE};
    return find(database, body, rom->trainer.size + rom->prg.size + rom->chr.size, rom->hints.size + rom->prom.size);
}

const RomDatabaseEntry *rom_database_find_image(const RomDatabase *database, Span image) {
    return find(database, image, image.size, 0);
}

RomFieldSet rom_database_disputes(const RomDatabaseEntry *entry, const RomHeader *header) {
    const RomHeader *right = &entry->header;
    RomFieldSet set = rom_fields_differing(header, right);
    set &= ~(ROM_BIT(ROM_ALTERNATIVE_NAMETABLES) | ROM_BIT(ROM_BUS_CONFLICTS));
    if (header->mapper == 218 && right->mapper == 218 && header->vertical != right->vertical) {
        set |= ROM_BIT(ROM_MIRRORING); /* both of its one-screen wirings go by the same name */
    }
    if (!header->expansion_device) set &= ~ROM_BIT(ROM_EXPANSION_DEVICE);
    if (header->format == FORMAT_NES2) return set;

    /* iNES has no way to give these, and nearly every file would be at fault for a default that does no harm. */
    set &= ~ROM_BIT(ROM_MISC_ROMS);
    if (right->region == REGION_MULTI) set &= ~ROM_BIT(ROM_REGION);
    if (header->prg_ram + header->prg_nvram >= right->prg_ram + right->prg_nvram) set &= ~ROM_PRG_RAM_FIELDS;
    if (header->chr_ram >= right->chr_ram) set &= ~ROM_BIT(ROM_CHR_RAM);
    RomHeader with_submapper = *header;
    with_submapper.submapper = right->submapper;
    if (board_find(header) && board_find(header) == board_find(&with_submapper)) set &= ~ROM_BIT(ROM_SUBMAPPER);
    return set;
}

bool rom_database_correct(const RomDatabaseEntry *entry, Span body, Bytes *out, Error *error) {
    uint8_t bytes[ROM_HEADER_SIZE];
    if (!header_write(&entry->header, STYLE_NES2, bytes, error)) return false;
    bytes_append(out, bytes, sizeof bytes);
    bytes_append(out, body.data, body.size);
    return !out->failed || error_no_memory(error);
}
