/* The three ways in which a ROM comes to be stored. */
#include <string.h>

#include "api/http/form.h"
#include "api/roms/handlers.h"
#include "api/roms/rom_store.h"
#include "core/formats/rom/archive.h"

typedef struct {
    Recipe recipe;
    Ingredients ingredients;
    const char *name;      /* as the request gives it */
    const char *file_name; /* of what it was made from */
} Order;

static Order order_for(const Call *call) {
    return (Order){RECIPE_DEFAULTS, .ingredients = {.database = call->service->romdb}};
}

/* Nothing in an archive can be trusted to say what it expands to, and most are small. So the memory for it is reserved
 * in growing steps, from none, and the work starts again at each. False keeps or replaces the error. */
static bool allow_more(Call *call, size_t *limit, Error *error) {
    size_t most = call->service->limits.body, before = *limit;
    if (strcmp(error->code, "archive_too_large") != 0) return false;
    if (before >= most) {
        return FAIL(error, ERROR_TOO_LARGE, "archive_too_large",
                    "The archive expands to more than the limit of %zu bytes (--max-body).", most);
    }
    *limit = before ? before * 8 : KIB(1024);
    if (*limit > most) *limit = most;
    return call_reserve(call, *limit - before, error);
}

static bool fulfil(Call *call, const Order *order, Error *error) {
    Scope *scope = &call->scope;
    if (order->recipe.header == HEADER_NONE) {
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "header cannot be \"none\" for a ROM that is to be stored. Ask its /file for that.");
    }
    Prepared prepared;
    Ingredients ingredients = order->ingredients;
    while (!recipe_prepare(&order->recipe, &ingredients, scope, &prepared, error)) {
        if (!allow_more(call, &ingredients.limit, error)) return false;
    }
    bool made = prepared.rom.file.data != order->ingredients.data.data;
    if (made && !budget_borrow(&call->service->memory, prepared.rom.file.size, scope, error)) return false;

    const char *name = order->name && *order->name ? order->name : NULL;
    if (!name && !recipe_result_name(&prepared, &order->ingredients, order->file_name, &name, scope, error))
        return false;
    RomDescription description;
    bool added;
    description_init(&description, &prepared, name, NULL, call->service->romdb);
    if (!rom_store_add(call->service, &description, &added, scope, error)) return false;
    description_write(&description, call_reply_located(call, added ? 201 : 200, "/v1/roms", description.id));
    return true;
}

static bool read_upload(Call *call, Order *order, Error *error) {
    order->ingredients.data = call->request->body;
    if (!form_present(call)) return true;
    enum { FILE_PART, PRG_PART, CHR_PART };
    FormPart parts[3];
    if (!form_read(call, (const char *const[]){"file", "prg", "chr", NULL}, parts, error)) return false;
    if (parts[FILE_PART].given == parts[PRG_PART].given) {
        return FAIL(error, ERROR_INVALID, "invalid_form",
                    "The form needs either the part file, or PasoFami's prg and (for a game with CHR ROM) chr.");
    }
    if (parts[PRG_PART].given && order->recipe.format == SOURCE_NES) order->recipe.format = SOURCE_PASOFAMI;
    const FormPart *first = &parts[parts[FILE_PART].given ? FILE_PART : PRG_PART];
    order->ingredients.data = first->data;
    order->ingredients.chr = parts[CHR_PART].data;
    order->file_name = first->filename;
    return true;
}

/* A stored ROM has a header and is in no archive, so not all of a recipe applies to one. */
static void order_params(Order *order, bool is_upload, Param params[RECIPE_MAX_PARAMS]) {
    Recipe *recipe = &order->recipe;
    recipe_params(recipe, (Param[]){{PARAM_ROM_NAME(&order->name)}, {0}}, params);
    for (Param *row = params; row->name; row++) {
        row->unlisted = !is_upload && (row->out == &recipe->entry || row->out == &recipe->format);
        if (row->out != &recipe->header) continue;
        row->schema = "{\"enum\":[\"original\",\"ines\",\"nes2\",\"database\"]}";
        row->help = "`ines` and `nes2` write a clean header. `database` takes the one that the --romdb database has "
                    "for this dump.";
    }
}

bool upload_rom(Call *call, Error *error) {
    Order order = order_for(call);
    Param params[RECIPE_MAX_PARAMS];
    order_params(&order, true, params);
    return call_read_query(call, params, error) && read_upload(call, &order, error) && fulfil(call, &order, error);
}

bool convert_rom(Call *call, Error *error) {
    Order order = order_for(call);
    Param params[RECIPE_MAX_PARAMS];
    order_params(&order, false, params);
    RomDescription original;
    if (!call_read_body(call, params, error)) return false;
    if (!rom_store_load(call->service, call->args[0], &original, &call->scope, error)) return false;
    order.ingredients.data = original.rom.file;
    order.ingredients.provenance = original.provenance;
    if (!order.name) order.name = description_name(&original);
    return fulfil(call, &order, error);
}

typedef struct {
    Call *call;
    Json *json; /* NULL on the first pass, which only proves the archive sound */
    RomBatch *batch;
    bool has_rom;
} Import;

static bool import_entry(void *context, Unpacked *file, Error *error) {
    Import *import = context;
    const char *path = (const char *)file->path.data;
    if (!call_pace(import->call, error)) return false;
    if (!unpacked_is_rom(file)) return true;
    import->has_rom = true;
    if (!import->json) return true;

    /* Only a fault of the file is the entry's own. A full disk or the like fails the whole request. */
    Prepared prepared = {0};
    RomDescription description;
    Error refusal;
    bool added = false, stored = rom_parse(&prepared.rom, bytes_span(&file->data), &refusal);
    if (stored) {
        description_init(&description, &prepared, path_last_component(path), NULL, import->call->service->romdb);
        if (!rom_store_batch_add(import->batch, &description, &added, error)) return false;
    }
    json_object(import->json, NULL);
    json_text(import->json, "entry", path);
    json_text(import->json, "result", !stored ? "refused" : added ? "added" : "present");
    json_text(import->json, "id", stored ? description.id : NULL);
    json_text(import->json, "code", stored ? NULL : refusal.code);
    json_text(import->json, "detail", stored ? NULL : refusal.detail);
    json_end(import->json);
    return true;
}

/* The search for one ROM says what the archive does hold. It finds only the contents of a plain gzip. */
static bool refuse_romless(Span archive, size_t limit, Error *error) {
    Unpacked file;
    if (!archive_unpack(archive, WANT_NES, NULL, limit, &file, error)) return false;
    unpacked_free(&file);
    return FAIL(error, ERROR_REFUSED, "no_rom_in_archive", "The archive has no .nes file or other ROM.");
}

bool upload_archive(Call *call, Error *error) {
    FormPart part = {.data = call->request->body};
    if (form_present(call) && !form_read(call, (const char *const[]){"file", NULL}, &part, error)) return false;
    if (!is_archive(part.data)) {
        return FAIL(error, ERROR_REFUSED, "bad_archive",
                    "This is no zip, 7z, tar or gzip file. One ROM by itself goes to POST /v1/roms.");
    }
    Import import = {.call = call};
    const ArchiveVisitor visitor = {NULL, import_entry, &import};
    size_t limit = 0;
    while (!archive_each(part.data, &visitor, limit, error)) {
        if (!allow_more(call, &limit, error)) return false;
    }
    if (!import.has_rom) return refuse_romless(part.data, limit, error);
    if (!(import.batch = rom_store_batch(call->service, &call->scope, error))) return false;
    import.json = call_reply_object(call, 200);
    json_array(import.json, "items");
    if (!archive_each(part.data, &visitor, limit, error)) return false;
    call_rest(call);
    return rom_store_batch_store(import.batch, error);
}
