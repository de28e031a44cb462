/* Storing one ROM: as it is sent, or made from a stored one by conversion or by a patch. */
#include <string.h>

#include "api/http/form.h"
#include "api/roms/handlers.h"
#include "api/roms/rom_store.h"
#include "api/roms/unpack.h"
#include "core/formats/rom/container.h"

typedef enum { ORDER_UPLOAD, ORDER_CONVERT, ORDER_PATCH } OrderKind;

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

bool check_stored_header(const Recipe *recipe, Error *error) {
    return recipe->header != HEADER_NONE ||
           FAIL(error, ERROR_INVALID, "invalid_value",
                "header cannot be \"none\" for a ROM that is to be stored. Ask its /file for that.");
}

static bool fulfil(Call *call, const Order *order, Error *error) {
    Scope *scope = &call->scope;
    if (!check_stored_header(&order->recipe, error)) return false;
    Prepared prepared;
    Ingredients ingredients = order->ingredients;
    ingredients.file_name = order->file_name ? order->file_name : order->name;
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
    if (!rom_store_add(call->service, &call->request->caller, &description, &added, scope, error)) return false;
    description.patch = prepared.patch;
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

/* A stored ROM has a header and is in no archive, so not all of a recipe applies to one. A patch may be in one. */
static void order_params(Order *order, OrderKind kind, Param params[RECIPE_MAX_PARAMS]) {
    Recipe *recipe = &order->recipe;
    Param own[] = {{PARAM_ROM_NAME(&order->name)}, PATCH_PARAMS(&recipe->patching), {0}};
    if (kind != ORDER_PATCH) own[1] = (Param){0};
    recipe_params(recipe, own, params);
    for (Param *row = params; row->name; row++) {
        if (row->out == &recipe->entry) row->unlisted = kind == ORDER_CONVERT;
        if (row->out == &recipe->format) row->unlisted = kind != ORDER_UPLOAD;
        if (row->out == &recipe->header) *row = (Param){PARAM_STORED_HEADER(recipe)};
    }
}

bool upload_rom(Call *call, Error *error) {
    Order order = order_for(call);
    Param params[RECIPE_MAX_PARAMS];
    order_params(&order, ORDER_UPLOAD, params);
    return call_read_query(call, params, error) && read_upload(call, &order, error) && fulfil(call, &order, error);
}

bool convert_rom(Call *call, Error *error) {
    Order order = order_for(call);
    Param params[RECIPE_MAX_PARAMS];
    order_params(&order, ORDER_CONVERT, params);
    RomDescription original;
    if (!call_read_body(call, params, error)) return false;
    if (!rom_store_load(call->service, call->args[0], &original, &call->scope, error)) return false;
    order.ingredients.data = original.rom.file;
    order.ingredients.provenance = original.provenance;
    if (!order.name) order.name = description_name(&original);
    return fulfil(call, &order, error);
}

const char *patched_name(const RomDescription *original, const char *patch_name, Scope *scope, Error *error) {
    enum { LONGEST_PART = 500 };
    const char *name = description_name(original), *dot = patch_name ? strrchr(patch_name, '.') : NULL;
    size_t stem = rom_stem_length(name), label = dot ? (size_t)(dot - patch_name) : 0;
    if (!label || label > LONGEST_PART) {
        patch_name = "patched";
        label = strlen(patch_name);
    }
    if (stem > LONGEST_PART) return name;
    Bytes *out = scope_bytes(scope, error);
    if (!out) return NULL;
    bytes_printf(out, "%.*s (%.*s)%s", (int)stem, name, (int)label, patch_name, name + stem);
    if (out->failed) error_no_memory(error);
    return out->failed ? NULL : (const char *)out->data;
}

bool read_patch(Call *call, Span file, const char *entry, size_t rom_size, Patch *patch, Error *error) {
    size_t limit = 0;
    while (!unpack_patch(file, entry, limit, patch, &call->scope, error)) {
        if (!allow_more(call, &limit, error)) return false;
    }
    /* The game under another header, and the result before and after it gets a header of its own. */
    return call_reserve(call, 2 * (rom_size + patch->target.size + patch->source.size), error);
}

bool patch_rom(Call *call, Error *error) {
    Order order = order_for(call);
    Param params[RECIPE_MAX_PARAMS];
    order_params(&order, ORDER_PATCH, params);
    FormPart part = {.data = call->request->body};
    if (!call_read_query(call, params, error)) return false;
    if (form_present(call) && !form_read(call, (const char *const[]){"file", NULL}, &part, error)) return false;
    RomDescription original;
    Patch patch;
    if (!rom_store_load(call->service, call->args[0], &original, &call->scope, error) ||
        !read_patch(call, part.data, order.recipe.entry, original.rom.file.size, &patch, error)) {
        return false;
    }
    order.recipe.entry = NULL;
    order.ingredients.data = original.rom.file;
    order.ingredients.provenance = original.provenance;
    order.ingredients.patch = &patch;
    if (!order.name && !(order.name = patched_name(&original, part.filename, &call->scope, error))) return false;
    return fulfil(call, &order, error);
}
