/* GET /v1/roms: search, filters, order and paging, all done by the store. */
#include <inttypes.h>
#include <nettle/base16.h>
#include <stdio.h>
#include <string.h>

#include "api/http/page.h"
#include "api/roms/fold.h"
#include "api/roms/handlers.h"

enum { MAX_WORDS = 16, MIN_HASH_DIGITS = 8, MAX_VALUES = 2 * MAX_WORDS + 16 };
enum { SORT_ADDED, SORT_NAME, SORT_SIZE, SORT_MAPPER };

static const char *const SORTS[] = {"added", "name", "size", "mapper", NULL};
static const char *const SORT_COLUMNS[] = {"serial", "sort_name", "size", "mapper"};
static const char *const ORDERS[] = {"asc", "desc", NULL};

enum { WARNING_ANY, WARNING_NONE };
static const char *const WARNINGS[] = {
    "any",          "none",   "dirty_header",   "bad_signature",         "contradictory_header", "trailing_data",
    "missing_data", "no_chr", "unknown_vs_ppu", "unemulated_protection", "assumed_values",       "database_mismatch",
    "bad_dump",     NULL};

/* The columns that a query may ask to be equal to something. */
enum { BY_MAPPER, BY_FORMAT, BY_CONSOLE, BY_REGION, BY_MIRRORING, BY_BATTERY, BY_TRAINER, BY_SUPPORTED, FILTERS };

typedef struct {
    const char *column;
    const char *const *words; /* or NULL for the mapper */
} Filter;

static const char *const FLAGS[] = {"false", "true", NULL};
static const Filter FILTER_TABLE[FILTERS] = {
    {"mapper", NULL},           {"format", ROM_FORMATS}, {"console", ROM_SYSTEMS}, {"region", ROM_REGIONS},
    {"mirroring", ROM_LAYOUTS}, {"battery", FLAGS},      {"trainer", FLAGS},       {"supported", FLAGS},
};

typedef struct {
    const char *q, *cursor;
    int64_t equal[FILTERS]; /* -1 for any */
    int64_t limit;
    int warning; /* -1 for no such filter */
    int sort, descending;
    bool facets;
} Query;

/* A WHERE clause as it grows. Users' text goes only into the values. */
typedef struct {
    Bytes *text;
    SqlValue values[MAX_VALUES];
    size_t count;
} Where;

static bool param_filter(const Param *param, const ParamValue *value, Error *error) {
    int word = 0;
    bool flag = false;
    Param row = param->choices == FLAGS ? (Param){PARAM_BOOL(param->name, &flag)}
                                        : (Param){PARAM_CHOICE(param->name, &word, param->choices)};
    if (!param_read(&row, value, error)) return false;
    *(int64_t *)param->out = word + flag;
    return true;
}

static bool read_query(Call *call, Query *query, Error *error) {
    *query = (Query){.warning = -1, .limit = PAGE_DEFAULTS.limit};
    enum { OWN = 8 };
    Param params[OWN + FILTERS] = {
        {PARAM_TEXT("q", &query->q),
         .help = "Up to 16 words, each of which must be in the name, title or board, whatever the case and accents. "
                 "Eight or more hex digits also match any of the hashes."},
        {PARAM_CHOICE("warning", &query->warning, WARNINGS),
         .help = "Only ROMs with this warning, with any, or with none."},
        {PARAM_CHOICE("sort", &query->sort, SORTS), .help = "What to sort by."},
        {PARAM_CHOICE("order", &query->descending, ORDERS), .help = "Rising, or falling."},
        {PARAM_BOOL("facets", &query->facets), .help = "Count the matching ROMs by each filter's values."},
        {PARAM_LIMIT(&query->limit)},
        {PARAM_TEXT("cursor", &query->cursor), .schema = SCHEMA_PATTERN("^([0-9a-f]{2}){9,}$"),
         .help = "The `next` of the page before, with the same sort and order."},
        {PARAM_INT("mapper", &query->equal[BY_MAPPER], 0, ROM_FIELD_INFO[ROM_MAPPER].max),
         .help = "Only ROMs with this value."},
    };
    for (unsigned i = 0; i < FILTERS; i++) query->equal[i] = -1;
    for (unsigned i = BY_FORMAT; i < FILTERS; i++) {
        params[OWN - BY_FORMAT + i] = (Param){
            PARAM(FILTER_TABLE[i].column, param_filter, int64_t, &query->equal[i]), .choices = FILTER_TABLE[i].words,
            .like = FILTER_TABLE[i].words == FLAGS ? param_bool : param_choice,
            .help =
                i == BY_SUPPORTED ? "Only ROMs that run, or only those that do not." : "Only ROMs with this value."};
    }
    return call_read_query(call, params, error);
}

static void require(Where *where, const char *condition, SqlValue value) {
    bytes_printf(where->text, " AND %s", condition);
    where->values[where->count++] = value;
}

/* Every word must be somewhere in the names. One that looks like a hash may be in the hashes instead. */
static bool search(Where *where, const char *q, Scope *scope, Error *error) {
    char *folded = fold_text(q, scope, error), *rest;
    if (!folded) return false;
    unsigned count = 0;
    for (char *word = strtok_r(folded, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (++count > MAX_WORDS)
            return FAIL(error, ERROR_INVALID, "invalid_value", "q may have %d words at most.", MAX_WORDS);
        size_t digits = strspn(word, "0123456789abcdef");
        if (digits < MIN_HASH_DIGITS || word[digits]) {
            require(where, "instr(search, ?)", sql_text(word));
        } else {
            require(where, "(instr(search, ?) OR instr(hex(hashes), upper(?)))", sql_text(word));
            where->values[where->count++] = sql_text(word);
        }
    }
    return true;
}

static bool filter(Where *where, const Query *query, Scope *scope, Error *error) {
    bytes_printf(where->text, "FROM roms WHERE 1");
    for (unsigned i = 0; i < FILTERS; i++) {
        if (query->equal[i] < 0) continue;
        require(where, FILTER_TABLE[i].column, sql_int(query->equal[i]));
        bytes_printf(where->text, " = ?");
    }
    if (query->warning > WARNING_NONE) {
        require(where, "instr(warnings, ' ' || ? || ' ')", sql_text(WARNINGS[query->warning]));
    } else if (query->warning >= 0) {
        require(where, "(warnings <> ' ') = ?", sql_int(query->warning == WARNING_ANY));
    }
    return !query->q || search(where, query->q, scope, error);
}

static bool select_rows(Call *call, const char *columns, const Where *where, const char *tail, Rows *rows,
                        Error *error) {
    Bytes *text = scope_bytes(&call->scope, error);
    if (!text) return false;
    if (!where->text->failed) bytes_printf(text, "SELECT %s %s %s", columns, (char *)where->text->data, tail);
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

static bool resume(Where *where, const Query *query, Scope *scope, Error *error) {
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
    bytes_printf(where->text, " AND (%s, serial) %c (?, ?)", SORT_COLUMNS[query->sort], query->descending ? '<' : '>');
    Span key = {cursor + CURSOR_KEY, size - CURSOR_KEY};
    where->values[where->count++] = query->sort == SORT_NAME ? sql_blob(key) : sql_int(read_le(key.data, 8));
    where->values[where->count++] = sql_int(read_le(cursor + CURSOR_SERIAL, 8));
    return true;
}

static bool write_facets(Call *call, Json *json, const Where *where, Error *error) {
    json_object(json, "facets");
    for (const Filter *facet = FILTER_TABLE; facet < FILTER_TABLE + FILTERS; facet++) {
        char columns[32], number[24];
        snprintf(columns, sizeof columns, "%s, count(*)", facet->column);
        Rows rows;
        if (!select_rows(call, columns, where, "GROUP BY 1 ORDER BY 1", &rows, error)) return false;
        json_object(json, facet->column);
        for (size_t i = 0; i < rows.count; i++) {
            int64_t value = row_at(&rows, i)[0].integer;
            const char *const *word = facet->words;
            for (int64_t n = 0; word && *word && n < value; n++) word++;
            snprintf(number, sizeof number, "%" PRId64, value);
            json_int(json, word && *word ? *word : number, row_at(&rows, i)[1].integer);
        }
        json_end(json);
    }
    json_end(json);
    return true;
}

bool list_roms(Call *call, Error *error) {
    Query query;
    Where where = {.text = scope_bytes(&call->scope, error)};
    Rows total, page;
    if (!where.text || !read_query(call, &query, error) || !filter(&where, &query, &call->scope, error)) return false;
    if (!select_rows(call, "count(*)", &where, "", &total, error)) return false;
    Json *json = call_reply_object(call, 200);
    json_int(json, "total", row_at(&total, 0)[0].integer);
    if (query.facets && !write_facets(call, json, &where, error)) return false;

    char columns[64], tail[96];
    const char *column = SORT_COLUMNS[query.sort], *order = ORDERS[query.descending];
    snprintf(columns, sizeof columns, "serial, %s, description", column);
    snprintf(tail, sizeof tail, "ORDER BY %s %s, serial %s LIMIT %" PRId64, column, order, order, query.limit + 1);
    if (query.cursor && !resume(&where, &query, &call->scope, error)) return false;
    if (!select_rows(call, columns, &where, tail, &page, error)) return false;

    bool more = page.count > (size_t)query.limit;
    json_array(json, "items");
    for (size_t i = 0; i < page.count - more; i++) json_raw(json, NULL, row_at(&page, i)[2].blob);
    json_end(json);
    if (more) {
        write_cursor(json, &query, row_at(&page, query.limit - 1));
    } else {
        json_null(json, "next");
    }
    return true;
}
