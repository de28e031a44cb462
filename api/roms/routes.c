/* /v1/roms and /v1/mappers. */
#include "api/http/page.h"
#include "api/roms/handlers.h"
#include "api/roms/rom_cache.h"
#include "api/roms/rom_store.h"
#include "api/service/events.h"
#include "core/machine/boards/catalogue.h"

static bool get_rom(Call *call, Error *error) {
    RomDescription description;
    if (!rom_store_load(call->service, call->args[0], &description, &call->scope, error)) return false;
    description_write(&description, call_reply_object(call, 200));
    return true;
}

static bool rename_rom(Call *call, Error *error) {
    const char *name = NULL;
    RomDescription description;
    if (!call_read_body(call, (Param[]){{PARAM_ROM_NAME(&name), .required = true}, {0}}, error)) return false;
    if (!rom_store_load(call->service, call->args[0], &description, &call->scope, error)) return false;
    description.name = name;
    if (!rom_store_rename(call->service, &description, &call->scope, error)) return false;
    description_write(&description, call_reply_object(call, 200));
    return true;
}

static bool delete_rom(Call *call, Error *error) {
    if (!rom_cache_delete(call->service->rom_cache, call->args[0], error)) return false;
    events_publish(call->service->events, "roms", call->args[0], EVENT_DELETED);
    return true;
}

static bool download(Call *call, Error *error) {
    Recipe recipe = RECIPE_DEFAULTS;
    const Param params[] = {
        {PARAM_CHOICE("header", &recipe.header, HEADER_CHOICES),
         .help = "`ines` and `nes2` write a clean header. `database` takes the one that the --romdb database has for "
                 "this dump, and `database_ines` writes that as plain iNES. `none` gives PRG and CHR alone: the bytes "
                 "of `hashes.rom`."},
        {PARAM_LOSSY(&recipe)},
        {PARAM_TRIM(&recipe)},
        {0}};
    Ingredients ingredients = {.database = call->service->romdb};
    const char *name;
    Prepared prepared;
    Scope *scope = &call->scope;
    if (!call_read_query(call, params, error) ||
        !rom_cache_file(call->service->rom_cache, call->args[0], &ingredients.data, &name, scope, error) ||
        !call_reserve(call, 2 * ingredients.data.size, error) ||
        !recipe_prepare(&recipe, &ingredients, scope, &prepared, error) ||
        !(name = recipe_output_name(&recipe, &prepared.rom, name, scope, error))) {
        return false;
    }
    Span file = recipe_output(&recipe, &prepared);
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
    {"POST", "/v1/roms", upload_rom, READS_QUERY | READS_BODY | READS_FILE},
    {"GET", "/v1/roms", list_roms, READS_QUERY},
    {"GET", "/v1/roms/{id}", get_rom, CACHEABLE},
    {"PATCH", "/v1/roms/{id}", rename_rom, READS_BODY},
    {"DELETE", "/v1/roms/{id}", delete_rom, 0},
    {"POST", "/v1/roms/{id}/convert", convert_rom, READS_BODY | LEAVES_AS_IS},
    {"POST", "/v1/roms/{id}/patch", patch_rom, READS_QUERY | READS_BODY | READS_FILE | LEAVES_AS_IS},
    {"GET", "/v1/roms/{id}/file", download, READS_QUERY | CACHEABLE},
    {"GET", "/v1/roms/{id}/screenshot", get_rom_screenshot, READS_QUERY | CACHEABLE},
    {"GET", "/v1/roms/{id}/tiles", get_rom_tiles, READS_QUERY | CACHEABLE},
    {"POST", "/v1/rom-imports", upload_archive, READS_QUERY | READS_BODY | READS_FILE},
    {"GET", "/v1/mappers", list_mappers, READS_QUERY | CACHEABLE},
    {0},
};
