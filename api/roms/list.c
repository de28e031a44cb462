#include "api/roms/list.h"

#include <assert.h>
#include <inttypes.h>
#include <nettle/base16.h>
#include <stdio.h>
#include <string.h>

#include "api/games/grouping.h"
#include "api/http/page.h"
#include "api/roms/filter.h"
#include "api/roms/handlers.h"

enum { SORT_NAME = 1 };

/* The serial of the ROM that stands for a game. */
#define BEST_SERIAL "min(rank << 48 | serial) % (1 << 48)"
static_assert(48 + RANK_BITS < 64, "rank and serial share one number");

static const char *const SORTS[] = {"added", "name", "size", "mapper", "played", "year", NULL};
static const char *const ROM_KEYS[] = {"serial", "sort_name", "size", "mapper", "played", "coalesce(year, 0)"};
static const char *const GAME_KEYS[] = {"min(serial)", "min(game_sort)", "max(size)",
                                        "min(mapper)", "max(played)",    "coalesce(min(year), 0)"};
static const char *const ORDERS[] = {"asc", "desc", NULL};

typedef struct {
    RomFilter filter;
    const char *cursor;
    int64_t limit;
    int sort, descending;
    bool facets;
} Query;

static bool read_query(Call *call, Query *query, Error *error) {
    *query = (Query){.limit = PAGE_DEFAULTS.limit};
    const Param params[] = {
        {ROM_FILTER_PARAMS(&query->filter)},
        {PARAM_CHOICE("sort", &query->sort, SORTS), .help = "What to sort by."},
        {PARAM_CHOICE("order", &query->descending, ORDERS), .help = "Rising, or falling."},
        {PARAM_BOOL("facets", &query->facets), .help = "Count the matches by each filter's values."},
        {PARAM_LIMIT(&query->limit)},
        {PARAM_TEXT("cursor", &query->cursor), .schema = SCHEMA_PATTERN("^([0-9a-f]{2}){9,}$"),
         .help = "The `next` of the page before, with the same sort and order."},
        {PARAM_FIELDS},
        {0},
    };
    return call_read_query(call, params, error);
}

/* This index is small and has all that a filter reads. SQLite would rather take another, and then read the long rows.
 */
#define SEARCH_INDEX "roms INDEXED BY roms_by_game"

/* Runs the query `head`, the filters, `tail`. */
static bool select_rows(Call *call, const char *head, const Where *where, const char *tail, Rows *rows, Error *error) {
    Bytes *text = scope_bytes(&call->scope, error);
    if (!text) return false;
    if (!where->text->failed) bytes_printf(text, "%s %s %s", head, (char *)where->text->data, tail);
    if (where->text->failed || text->failed) return error_no_memory(error);
    return store_read(call->service->store, (Sql){(char *)text->data, where->values}, rows, &call->scope, error);
}

/* A cursor is the sort, the last item's serial and its key, in hex. It stays good if that item is deleted. */
enum { CURSOR_SERIAL = 1, CURSOR_KEY = 9 };

static void write_cursor(Json *json, const Query *query, const SqlValue *row) {
    Bytes cursor = {0};
    bytes_append_le(&cursor, query->sort * 2 + query->descending, 1);
    bytes_append_le(&cursor, row[0].integer, 8);
    if (query->sort == SORT_NAME) {
        bytes_append(&cursor, row[1].blob.data, row[1].blob.size);
    } else {
        bytes_append_le(&cursor, row[1].integer, 8);
    }
    json_hex(json, "next", cursor.data, cursor.size);
    json->out->failed |= cursor.failed;
    bytes_free(&cursor);
}

/* Adds the cursor's key and serial to the values. */
static bool read_cursor(Where *where, const Query *query, Scope *scope, Error *error) {
    size_t digits = strlen(query->cursor), size = 0;
    uint8_t *cursor = scope_alloc(scope, digits, error);
    if (!cursor) return false;
    struct base16_decode_ctx context;
    base16_decode_init(&context);
    bool ok = base16_decode_update(&context, &size, cursor, digits, query->cursor) && 2 * size == digits &&
              (query->sort == SORT_NAME ? size >= CURSOR_KEY : size == CURSOR_KEY + 8);
    if (!ok || cursor[0] != query->sort * 2 + query->descending) {
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "cursor must be the `next` of an earlier page with the same sort and order.");
    }
    Span key = {cursor + CURSOR_KEY, size - CURSOR_KEY};
    where->values[where->count++] = query->sort == SORT_NAME ? sql_blob(key) : sql_int(read_le(key.data, 8));
    where->values[where->count++] = sql_int(read_le(cursor + CURSOR_SERIAL, 8));
    return true;
}

static void write_facet(Json *json, const char *name, const char *const *words, const Rows *rows) {
    json_object(json, name);
    for (size_t i = 0; i < rows->count; i++) {
        const SqlValue *row = row_at(rows, i);
        if (row->type == SQL_NULL) continue;
        const char *const *word = words;
        for (int64_t n = 0; word && *word && n < row->integer; n++) word++;
        char number[24];
        snprintf(number, sizeof number, "%" PRId64, row->integer);
        const char *key = word && *word ? *word : number;
        json_int(json, row->type == SQL_TEXT ? row->text : key, row[1].integer);
    }
    json_end(json);
}

static bool write_facets(Call *call, Json *json, const Listing *listing, const Where *where, Error *error) {
    json_object(json, "facets");
    Rows rows;
    for (const Filter *filter = ROM_FILTERS; filter < ROM_FILTERS + ROM_FILTER_COUNT; filter++) {
        if (filter->facet != FACET_ALWAYS && !(filter->facet == FACET_OF_GAMES && listing->games)) continue;
        char head[160];
        snprintf(head, sizeof head, "SELECT value, count(*) FROM (SELECT %s, %s AS value FROM " SEARCH_INDEX,
                 listing->games ? "DISTINCT game" : "1", filter->name);
        if (!select_rows(call, head, where, ") GROUP BY 1 ORDER BY 1", &rows, error)) return false;
        write_facet(json, filter->name, filter->words, &rows);
    }
    if (listing->games) {
        const char *head = "SELECT tag, count(DISTINCT game) FROM rom_tags CROSS JOIN roms ON id = rom"
                           " WHERE game IN (SELECT game FROM " SEARCH_INDEX;
        if (!select_rows(call, head, where, ") GROUP BY 1 ORDER BY 1", &rows, error)) return false;
        write_facet(json, "tag", NULL, &rows);
    }
    json_end(json);
    return true;
}

/* Each row has the item's serial, its key, and the listing's columns. */
static bool select_page(Call *call, const Listing *listing, const Query *query, Where *where, Rows *page,
                        Error *error) {
    char head[1024], tail[512], after[32] = "";
    const char *order = ORDERS[query->descending];
    if (query->cursor) {
        if (!read_cursor(where, query, &call->scope, error)) return false;
        snprintf(after, sizeof after, "AND (key, item) %c (?, ?)", query->descending ? '<' : '>');
    }
    const char *key = (listing->games ? GAME_KEYS : ROM_KEYS)[query->sort];
    bool has_own_index = !listing->games && query->sort <= SORT_NAME;
    snprintf(head, sizeof head, "SELECT item, key, %s FROM (SELECT %s AS item, %s AS key FROM %s", listing->columns,
             listing->games ? BEST_SERIAL : "serial", key, has_own_index ? "roms" : SEARCH_INDEX);
    snprintf(tail, sizeof tail,
             "%s %s ORDER BY key %s, item %s LIMIT %" PRId64 ") CROSS JOIN roms r ON r.serial = item %s"
             " ORDER BY key %s, item %s",
             listing->games ? "GROUP BY game HAVING 1" : "", after, order, order, query->limit + 1,
             listing->games ? "CROSS JOIN roms o ON o.game = r.game GROUP BY item" : "", order, order);
    return select_rows(call, head, where, tail, page, error);
}

bool rom_list_answer(Call *call, const Listing *listing, Error *error) {
    Query query;
    Where where = {.text = scope_bytes(&call->scope, error)};
    Rows total, page = {0};
    if (!where.text || !read_query(call, &query, error)) return false;
    if (!rom_filter_append(&query.filter, &where, &call->scope, error)) return false;
    size_t pending = call->service->pending_roms;
    const char *count =
        listing->games ? "SELECT count(DISTINCT game) FROM " SEARCH_INDEX : "SELECT count(*) FROM " SEARCH_INDEX;
    if (!select_rows(call, count, &where, "", &total, error)) return false;
    Json *json = call_reply_object(call, 200);
    json_int(json, "total", row_at(&total, 0)[0].integer);
    if (pending) json_uint(json, "pending", pending);
    if (query.facets && !write_facets(call, json, listing, &where, error)) return false;
    if ((total.values->integer || query.cursor) && !select_page(call, listing, &query, &where, &page, error))
        return false;

    bool more = page.count > (size_t)query.limit;
    json_array(json, "items");
    for (size_t i = 0; i < page.count - more; i++) {
        const SqlValue *columns = row_at(&page, i) + 2;
        if (columns->type != SQL_NULL && !listing->write(call, json, columns, error)) return false;
    }
    json_end(json);
    if (more) {
        write_cursor(json, &query, row_at(&page, query.limit - 1));
    } else {
        json_null(json, "next");
    }
    return true;
}

void rom_list_write(Json *json, const char *key, Span description, int64_t created) {
    json_object(json, key);
    if (description.size > 2) json_raw(json, NULL, (Span){description.data + 1, description.size - 2});
    json_time(json, "created", created);
    json_end(json);
}

static bool write_rom(Call *call, Json *json, const SqlValue *row, Error *error) {
    (void)call;
    rom_list_write(json, NULL, row[0].blob, row[1].integer);
    return !json->out->failed || error_no_memory(error);
}

bool list_roms(Call *call, Error *error) {
    return rom_list_answer(call, &(Listing){false, "description, created", write_rom}, error);
}
