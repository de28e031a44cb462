/* /v1/roms and /v1/mappers. */
#include "api/http/form.h"
#include "api/http/page.h"
#include "api/roms/library.h"
#include "core/boards/catalogue.h"

#define COLUMNS "serial, id, name, created, description"

static void write_rom(Json *json, const SqlValue *row) {
    json_text(json, "id", row[1].text);
    json_text(json, "name", row[2].text);
    json_time(json, "created", row[3].integer);
    json_raw(json, NULL, row[4].blob);
}

static const SqlValue *read_rom(Call *call, const char *id, Error *error) {
    Rows rows;
    Sql query = SQL("SELECT " COLUMNS " FROM roms WHERE id = ?", sql_text(id));
    if (!store_read(call->service->store, query, &rows, &call->scope, error)) return NULL;
    return rows.count || library_missing(id, error) ? rows.values : NULL;
}

static bool upload(Call *call, Error *error) {
    const char *name = NULL;
    if (!call_read_query(call, (Param[]){{PARAM_TEXT("name", &name), .max = 255}, {0}}, error)) return false;
    FormPart file = {.data = call->request->body};
    if (form_present(call) && !form_read(call, (const char *[]){"file", NULL}, &file, error)) return false;
    if (!name) name = file.filename ? file.filename : "game.nes";
    char id[ROM_ID_SIZE];
    bool added;
    if (!library_add(call->service->library, file.data, name, id, &added, error)) return false;
    const SqlValue *row = read_rom(call, id, error);
    if (row) write_rom(call_reply_located(call, added ? 201 : 200, "/v1/roms", id), row);
    return row;
}

static bool list(Call *call, Error *error) {
    Page page = PAGE_DEFAULTS;
    const char *text = "";
    int64_t mapper = -1;
    const Param params[] = {{PARAM_TEXT("q", &text)}, {PARAM_INT("mapper", &mapper, 0, 4095)}, PAGE_PARAMS(&page), {0}};
    if (!call_read_query(call, params, error)) return false;
    Sql query = SQL("SELECT " COLUMNS " FROM roms WHERE serial > ? AND instr(lower(name), lower(?))"
                    " AND ? IN (-1, mapper) ORDER BY serial LIMIT ?",
                    sql_int(page.after), sql_text(text), sql_int(mapper), sql_int(page.limit + 1));
    return page_from_store(call, &page, query, write_rom, error);
}

static bool get(Call *call, Error *error) {
    const SqlValue *row = read_rom(call, call->args[0], error);
    if (row) write_rom(call_reply_object(call, 200), row);
    return row;
}

static bool delete_rom(Call *call, Error *error) {
    return library_delete(call->service->library, call->args[0], error);
}

static bool download(Call *call, Error *error) {
    Span file;
    const char *name;
    if (!library_file(call->service->library, call->args[0], &file, &name, &call->scope, error)) return false;
    bytes_append(call_reply_bytes(call, TYPE_BYTES), file.data, file.size);
    call_reply_filename(call, name);
    return true;
}

static bool list_mappers(Call *call, Error *error) {
    Page page = {.limit = PAGE_LIMIT_MAX};
    if (!call_read_query(call, (Param[]){PAGE_PARAMS(&page), {0}}, error)) return false;
    Json *json = page_begin(call);
    for (size_t i = page.after; i < catalogue_count() && page_item(&page, json, i + 1); i++) {
        const CatalogueEntry *entry = catalogue_entry(i);
        json_uint(json, "mapper", entry->mapper);
        json_text(json, "name", entry->name);
        json_bool(json, "confirmed", entry->confirmed);
        json_text(json, "notes", entry->notes);
        json_end(json);
    }
    page_end(&page, json);
    return true;
}

const Route ROM_ROUTES[] = {
    {"POST", "/v1/roms", upload, READS_QUERY | READS_BODY},
    {"GET", "/v1/roms", list, READS_QUERY},
    {"GET", "/v1/roms/{id}", get, CACHEABLE},
    {"DELETE", "/v1/roms/{id}", delete_rom, 0},
    {"GET", "/v1/roms/{id}/file", download, CACHEABLE},
    {"GET", "/v1/mappers", list_mappers, READS_QUERY | CACHEABLE},
    {0},
};
