/* /v1/games. A game has no row: it is the stored ROMs that grouping.h puts together, and any of their ids names it.
 * What a user notes about it is set on each of them, so it survives a change of lists. */
#include <string.h>
#include <time.h>

#include "api/roms/list.h"
#include "api/roms/rom_cache.h"
#include "core/formats/rom/container.h"

#define ITS_ROMS "game = (SELECT game FROM roms WHERE id = ?1)"

enum { MAX_TAGS = 32, TAG_SIZE = 64 };

static void write_name(Json *json, const char *title, const char *file_name, Scope *scope) {
    json_text(json, "name", title ? title : scope_copy(scope, file_name, rom_stem_length(file_name), NULL));
    json_bool(json, "identified", title != NULL);
}

/* Of the game for which the ROM `r` stands, and whose files are `o`. */
#define GAME_COLUMNS                                                                                                   \
    "r.id, r.game_title, r.name, r.description, r.created, count(*), min(o.created), max(o.favourite), max(o.played)," \
    " coalesce(r.year, min(o.year)), coalesce(r.publisher, min(o.publisher)), coalesce(r.genre, min(o.genre)),"        \
    " (SELECT json_group_array(tag) FROM (SELECT DISTINCT tag FROM roms CROSS JOIN rom_tags ON rom = id"               \
    " WHERE game = r.game ORDER BY tag))"

static void write_game(Json *json, const SqlValue *row, Scope *scope) {
    enum {
        ID,
        TITLE,
        NAME,
        DESCRIPTION,
        CREATED,
        FILES,
        FIRST_CREATED,
        FAVOURITE,
        PLAYED,
        YEAR,
        PUBLISHER,
        GENRE,
        TAGS
    };
    json_text(json, "id", row[ID].text);
    write_name(json, row[TITLE].text, row[NAME].text, scope);
    if (row[YEAR].integer) {
        json_int(json, "year", row[YEAR].integer);
    } else {
        json_null(json, "year");
    }
    json_text(json, "publisher", row[PUBLISHER].text);
    json_text(json, "genre", row[GENRE].text);
    json_bool(json, "favourite", row[FAVOURITE].integer);
    json_raw(json, "tags", row[TAGS].blob);
    json_time(json, "created", row[FIRST_CREATED].integer);
    if (row[PLAYED].integer) {
        json_time(json, "played", row[PLAYED].integer);
    } else {
        json_null(json, "played");
    }
    json_int(json, "file_count", row[FILES].integer);
    rom_list_write(json, "rom", row[DESCRIPTION].blob, row[CREATED].integer);
}

static bool write_item(Call *call, Json *json, const SqlValue *row, Error *error) {
    json_object(json, NULL);
    write_game(json, row, &call->scope);
    json_end(json);
    return !json->out->failed || error_no_memory(error);
}

static bool list_games(Call *call, Error *error) {
    return rom_list_answer(call, &(Listing){true, GAME_COLUMNS, write_item}, error);
}

static bool get_game(Call *call, Error *error) {
    Store *store = call->service->store;
    Rows files, game;
    Sql query = SQL("SELECT id, description, created FROM roms WHERE " ITS_ROMS " ORDER BY rank, serial",
                    sql_text(call->args[0]));
    if (!store_read(store, query, &files, &call->scope, error)) return false;
    if (!files.count) return rom_cache_missing(call->args[0], error);
    Sql summary = SQL("SELECT " GAME_COLUMNS " FROM roms r JOIN roms o ON o.game = r.game WHERE r.id = ? GROUP BY r.id",
                      sql_text(files.values->text));
    if (!store_read(store, summary, &game, &call->scope, error)) return false;
    if (!game.count) return rom_cache_missing(call->args[0], error);
    Json *json = call_reply_object(call, 200);
    write_game(json, game.values, &call->scope);
    json_array(json, "files");
    for (size_t i = 0; i < files.count; i++)
        rom_list_write(json, NULL, row_at(&files, i)[1].blob, row_at(&files, i)[2].integer);
    return true;
}

typedef struct {
    const char *items[MAX_TAGS];
    size_t count;
} Tags;

static bool param_tags(const Param *param, const ParamValue *value, Error *error) {
    Tags *tags = param->out;
    if (!cJSON_IsArray(value->json) || cJSON_GetArraySize(value->json) > MAX_TAGS)
        return param_expected(value, error, "a list of up to %d strings", MAX_TAGS);
    for (const cJSON *node = value->json->child; node; node = node->next) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, node, tags->count, name);
        const char **tag = &tags->items[tags->count++];
        if (!param_read(&(Param){PARAM_TEXT(name, tag), .max = TAG_SIZE}, &item, error)) return false;
        if (!**tag) return param_expected(&item, error, "text that is not empty");
    }
    return true;
}

static bool mark_game(Call *call, Error *error) {
    bool favourite = false, played = false, has_favourite = false, has_played = false, has_tags = false;
    Tags tags = {0};
    const Param params[] = {
        {PARAM_BOOL("favourite", &favourite), .given = &has_favourite, .help = "Unchanged if it is left out."},
        {PARAM("tags", param_tags, Tags, &tags), .given = &has_tags, .max = MAX_TAGS,
         .schema = SCHEMA_LIST("{\"type\":\"string\",\"minLength\":1,\"maxLength\":64}"),
         .help = "Replaces the game's tags."},
        {PARAM_BOOL("played", &played), .given = &has_played,
         .help = "True notes that it is being played now. False forgets when it was."},
        {0},
    };
    if (!call_read_body(call, params, error)) return false;
    SqlValue id = sql_text(call->args[0]), values[MAX_TAGS][3] = {0};
    Sql steps[MAX_TAGS + 2] = {
        SQL("UPDATE roms SET favourite = iif(?2, ?3, favourite), played = iif(?4, ?5, played) WHERE " ITS_ROMS, id,
            sql_int(has_favourite), sql_int(favourite), sql_int(has_played), sql_int(played ? time(NULL) : 0)),
        SQL("DELETE FROM rom_tags WHERE ?2 AND rom IN (SELECT id FROM roms WHERE " ITS_ROMS ")", id, sql_int(has_tags)),
    };
    for (size_t i = 0; i < tags.count; i++) {
        values[i][0] = id;
        values[i][1] = sql_text(tags.items[i]);
        steps[2 + i] = (Sql){"INSERT OR IGNORE INTO rom_tags SELECT id, ?2 FROM roms WHERE " ITS_ROMS, values[i]};
    }
    return store_write(call->service->store, steps, 2 + tags.count, NULL, error) && get_game(call, error);
}

const Route GAME_ROUTES[] = {
    {"GET", "/v1/games", list_games, READS_QUERY},
    {"GET", "/v1/games/{id}", get_game, 0},
    {"PATCH", "/v1/games/{id}", mark_game, READS_BODY | LEAVES_AS_IS},
    {0},
};
