#include "api/roms/derived.h"

#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "api/games/grouping.h"
#include "api/roms/fold.h"
#include "core/machine/boards/catalogue.h"

/* Raise it when a file comes to be described differently, so that the stored descriptions are made again. */
enum { DESCRIPTION_REVISION = 7 };

Edition edition_of(const Service *service, Dats dats) {
    char database[41] = "none";
    if (service->romdb) hex_encode(database, rom_database_edition(service->romdb), 20);
    uLong lists = 0;
    for (size_t i = 0; i < dats.count; i++)
        lists = crc32(lists, (const Bytef *)dats.items[i]->id, sizeof dats.items[i]->id);
    Edition edition;
    snprintf(edition.text, sizeof edition.text, "%s %d %zu %s %lx", FAMID_VERSION, DESCRIPTION_REVISION,
             catalogue_count(), database, lists);
    return edition;
}

static SqlValue text_or_null(const char *text) {
    return sql_text(*text ? text : NULL);
}

bool derive_row(const Service *service, const RomDescription *description, Reach reach, Sql *sql, Scope *scope,
                Error *error) {
    Bytes *summary = scope_bytes(scope, error), *words = scope_bytes(scope, error), *codes = scope_bytes(scope, error);
    const uint8_t *hashes = scope_copy(scope, &description->hashes, sizeof description->hashes, error);
    const char *id = scope_copy(scope, description->id, sizeof description->id, error);
    Edition edition = edition_of(service, description->dats);
    const GameFacts *facts = scope_copy(scope, &description->facts, sizeof *facts, error);
    const char *stamp = scope_copy(scope, &edition, sizeof edition, error);
    if (!summary || !words || !codes || !hashes || !id || !stamp || !facts) return false;

    const RomHeader *header = &description->rom.header;
    const char *name = description_name(description), *board = catalogue_board_name(header);
    Json json = {.out = summary};
    json_object(&json, NULL);
    description_write_summary(description, &json);
    json_end(&json);
    bytes_printf(words, "%s %s %s %s", name, description->title, description->entry ? description->entry->name : "",
                 board ? board : "");
    if (description->game.entry) bytes_printf(words, " %s %s", description->game.entry->name, facts->publisher);
    bytes_printf(codes, " ");
    for (unsigned i = 0; i < description->warnings.count; i++)
        bytes_printf(codes, "%s ", description->warnings.items[i].code);
    if (summary->failed || words->failed || codes->failed) return error_no_memory(error);

    const char *search = fold_text((char *)words->data, scope, error);
    Span sort_name;
    Grouping grouping;
    name = scope_copy(scope, name, strlen(name), error);
    if (!search || !name || !name_sort_key(name, &sort_name, scope, error)) return false;
    if (!grouping_of(description, &grouping, scope, error)) return false;
    const SqlValue values[] = {
        sql_text(name),
        sql_text(stamp),
        sql_blob(sort_name),
        sql_text(search),
        sql_int(description->rom.file.size),
        sql_int(header->mapper),
        sql_int(header->format),
        sql_int(header->system),
        sql_int(header->region),
        sql_int(rom_field_get(header, ROM_MIRRORING)),
        sql_int(header->battery),
        sql_int(header->trainer),
        sql_int(description->supported),
        sql_text((char *)codes->data),
        sql_blob((Span){hashes, sizeof(RomHashes)}),
        sql_text((char *)summary->data),
        sql_int(grouping.game),
        sql_text(grouping.title),
        sql_blob(grouping.sort_key),
        sql_int(grouping.dump),
        sql_int(grouping.rank),
        sql_int(description->game.status),
        sql_int(facts->year),
        text_or_null(facts->publisher),
        text_or_null(facts->genre),
        sql_text(id),
        sql_int(reach == ANY_ROW),
        sql_int(reach == UNLESS_RENAMED),
        {0},
    };
    sql->text = "UPDATE roms SET name = ?, edition = ?, sort_name = ?, search = ?, size = ?, mapper = ?, format = ?, "
                "console = ?, region = ?, mirroring = ?, battery = ?, trainer = ?, supported = ?, warnings = ?, "
                "hashes = ?, description = ?, game = ?, game_title = ?, game_sort = ?, dump = ?, rank = ?, status = ?, "
                "year = nullif(?, 0), publisher = ?, genre = ? "
                "WHERE id = ? AND (? OR edition IS NULL OR (? AND name = ?1))";
    return (sql->values = scope_copy(scope, values, sizeof values, error)) != NULL;
}
