/* /v1/roms/{id}/saves: a game's stored saves, as the files that other emulators keep. */
#include "api/console/start.h"
#include "api/http/form.h"
#include "api/http/page.h"
#include "api/roms/rom_cache.h"
#include "api/roms/rom_store.h"
#include "api/saves/save_store.h"
#include "api/work/owned.h"
#include "core/formats/battery/battery.h"
#include "core/formats/rom/container.h"

/* A console that has just been switched on, which knows the size and the layout of the game's saves. */
static Console *console_for(Call *call, Error *error) {
    HeldRom *rom = rom_cache_hold(call->service->rom_cache, call->args[0], error);
    if (!scope_own(&call->scope, rom, rom_cache_release, error)) return NULL;
    ConsoleOptions options = start_options(&(Start){0}, rom->cartridge);
    return scope_console(&call->scope, console_new(rom->cartridge, &options, error), error);
}

static void write_save(Json *json, const SqlValue *row) {
    json_text(json, "name", row[1].text);
    json_time(json, "updated", row[2].integer);
    json_int(json, "size", row[3].integer);
    json_end(json);
}

static bool list_saves(Call *call, Error *error) {
    Page page = PAGE_DEFAULTS;
    SaveKey key;
    if (!call_read_query(call, (Param[]){PAGE_PARAMS(&page), {0}}, error)) return false;
    if (!save_key(call->service, &call->request->caller, call->args[0], "any", &key, error)) return false;
    Error ignored; /* on a full disk the list is that of what is stored */
    save_store_flush(call->service->saves, &ignored);
    Sql query = SQL("SELECT serial, name, updated, size FROM saves WHERE game = ? AND owner = ? AND serial > ?"
                    " ORDER BY serial LIMIT ?",
                    sql_text(key.game), sql_text(key.owner.name), sql_int(page.after), sql_int(page.limit + 1));
    Rows rows;
    if (!store_read(call->service->store, query, &rows, &call->scope, error)) return false;
    const Console *console = console_for(call, &ignored);
    Bytes *file = scope_bytes(&call->scope, error);
    if (!file) return false;
    Json *json = page_begin(call);
    for (size_t i = 0; i < rows.count && page_item(&page, json, row_at(&rows, i)->integer); i++)
        write_save(json, row_at(&rows, i));
    page_end(&page, json);
    json_bool(json, "keeps_saves", console && battery_save(console, file, NULL));
    return true;
}

static bool refuse_missing(const SaveKey *key, Error *error) {
    return FAIL(error, ERROR_NOT_FOUND, "not_found", "This game has no save called \"%s\".", key->name);
}

static bool get_save(Call *call, Error *error) {
    SaveKey key;
    Span file, rom;
    const char *name;
    if (!save_key(call->service, &call->request->caller, call->args[0], call->args[1], &key, error)) return false;
    if (!save_store_read(call->service->saves, &key, &file, &call->scope, error)) return false;
    if (!file.data) return refuse_missing(&key, error);
    Bytes *file_name = scope_bytes(&call->scope, error);
    if (!file_name || !rom_cache_file(call->service->rom_cache, call->args[0], &rom, &name, &call->scope, error))
        return false;
    bytes_printf(file_name, "%.*s.sav", (int)rom_stem_length(name), name);
    if (file_name->failed) return error_no_memory(error);
    bytes_append(call_reply_bytes(call, TYPE_BYTES), file.data, file.size);
    call_reply_filename(call, (const char *)file_name->data);
    return true;
}

static bool put_save(Call *call, Error *error) {
    SaveKey key;
    if (!save_key(call->service, &call->request->caller, call->args[0], call->args[1], &key, error) ||
        !form_refuse(call, error))
        return false;
    Console *console = console_for(call, error);
    Bytes *file = console ? scope_bytes(&call->scope, error) : NULL;
    RomWarnings warnings = {0};
    if (!file || !battery_load(console, call->request->body, &warnings, error) || !battery_save(console, file, error))
        return false;
    if (!save_store_replace(call->service->saves, &key, &(Span){file->data, file->size}, &(bool){false}, error))
        return false;
    description_write_warnings(&warnings, call_reply_object(call, 200));
    return true;
}

static bool delete_save(Call *call, Error *error) {
    SaveKey key;
    bool deleted;
    return save_key(call->service, &call->request->caller, call->args[0], call->args[1], &key, error) &&
           save_store_replace(call->service->saves, &key, NULL, &deleted, error) &&
           (deleted || refuse_missing(&key, error));
}

const Route SAVE_ROUTES[] = {
    {"GET", "/v1/roms/{id}/saves", list_saves, READS_QUERY},
    {"GET", "/v1/roms/{id}/saves/{name}", get_save, 0},
    {"PUT", "/v1/roms/{id}/saves/{name}", put_save, READS_BODY | READS_FILE | LEAVES_AS_IS},
    {"DELETE", "/v1/roms/{id}/saves/{name}", delete_save, LEAVES_AS_IS},
    {0},
};
