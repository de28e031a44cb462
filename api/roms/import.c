/* POST /v1/rom-imports: every ROM of an archive, a file at a time. */
#include <string.h>

#include "api/http/form.h"
#include "api/roms/handlers.h"
#include "api/roms/rom_store.h"
#include "api/roms/unpack.h"
#include "core/formats/rom/container.h"
#include "core/formats/rom/identify.h"
#include "core/formats/rom/recognise.h"
#include "core/formats/rom/unif.h"

typedef struct {
    Call *call;
    Recipe recipe;
    size_t reserved; /* memory for the file in hand */
    bool has_rom;
    Error first_fault; /* of a file that could not be read */

    Json *json;
    Scope batch_scope;
    RomBatch *batch;
    size_t batch_size, batched, stored; /* the batch's bytes and ROMs, and the ROMs of earlier batches */
} Import;

static bool make_room(void *context, size_t held, Error *error) {
    Import *import = context;
    if (held > import->reserved) {
        size_t more = held - import->reserved + KIB(256);
        if (!call_reserve(import->call, more, error)) return false;
        import->reserved += more;
    }
    return call_pace(import->call, error);
}

static const Error *fault_of(const Import *import, const Unpacked *file, const Error *fault, Error *own) {
    if (!file->oversized) return fault;
    error_format(own, ERROR_TOO_LARGE, "archive_too_large",
                 "A file in the archive expands to more than the limit of %zu bytes (--max-body).",
                 (size_t)import->call->service->limits.body);
    return own;
}

/* The first pass stores nothing. It proves the archive sound and within the limits. */
static bool survey(void *context, const Unpacked *file, const Error *fault, Error *error) {
    Import *import = context;
    Error own;
    fault = fault_of(import, file, fault, &own);
    if (fault && !import->first_fault.code) import->first_fault = *fault;
    if (!fault && !import->has_rom) import->has_rom = unpacked_is_game(file, import->call->service->romdb);
    return call_pace(import->call, error);
}

static bool store_batch(Import *import, Error *error) {
    call_rest(import->call);
    if (import->batch && !rom_store_batch_store(import->batch, error)) return false;
    scope_close(&import->batch_scope);
    import->stored += import->batched;
    import->batch = NULL;
    import->batch_size = import->batched = 0;
    return true;
}

/* A batch is as large as one request may be, so that an archive of up to that size is stored whole or not at all. */
static bool add_to_batch(Import *import, const RomDescription *description, bool *added, Error *error) {
    Service *service = import->call->service;
    size_t size = description->rom.file.size, share = service->memory.limit / 4, body = service->limits.body;
    if (import->batch_size + size > (share < body ? share : body) && !store_batch(import, error)) return false;
    const Caller *caller = &import->call->request->caller;
    if (!import->batch && !(import->batch = rom_store_batch(service, caller, &import->batch_scope, error)))
        return false;
    if (!budget_borrow(&service->memory, size, &import->batch_scope, error) ||
        !rom_store_batch_add(import->batch, description, added, error)) {
        return false;
    }
    import->batch_size += size;
    import->batched += *added;
    return true;
}

static bool write_line(Import *import, const Unpacked *file, const char *result, const char *id, const Error *refusal,
                       Error *error) {
    Json *json = import->json;
    const RomDatabaseEntry *known =
        refusal ? recognise_file(import->call->service->romdb, bytes_span(&file->data)).entry : NULL;
    json_object(json, NULL);
    json_text(json, "entry", (const char *)file->path.data);
    json_text(json, "result", result);
    json_text(json, "id", id);
    json_text(json, "code", refusal ? refusal->code : NULL);
    json_text(json, "detail", refusal ? refusal->detail : NULL);
    if (known) json_text(json, "known_as", known->name);
    json_end(json);
    return budget_has_room(&import->call->service->memory, json->out->size, error);
}

/* Only a fault of the file is the entry's own. A full disk or the like fails the whole request. */
static bool import_file(Import *import, const Unpacked *file, Scope *scope, Error *error) {
    const RomDatabase *database = import->call->service->romdb;
    const char *name = path_last_component((const char *)file->path.data);
    Ingredients ingredients = {.data = bytes_span(&file->data), .database = database, .file_name = name};
    Prepared prepared;
    Error refusal;
    if (is_archive(ingredients.data)) {
        error_format(&refusal, ERROR_REFUSED, "not_a_rom", "This is a kind of archive, but is not named as one.");
        return write_line(import, file, unpacked_is_rom(file) ? "refused" : "skipped", NULL, &refusal, error);
    }
    if (!unpacked_is_game(file, database)) {
        if (identify_document(ingredients.data)) return true;
        recipe_prepare(&RECIPE_DEFAULTS, &ingredients, scope, &prepared, &refusal);
        return write_line(import, file, "skipped", NULL, &refusal, error);
    }
    /* Disks and music have no iNES header, and come in as they are. */
    Recipe recipe = import->recipe;
    const RomContainer *container = container_by_signature(ingredients.data);
    if (container && container != &UNIF_CONTAINER) recipe.header = HEADER_ORIGINAL;
    bool copies = recipe.header != HEADER_ORIGINAL || recipe.trim;
    if (copies && !budget_borrow(&import->call->service->memory, 3 * file->data.size, scope, error)) return false;
    if (!recipe_prepare(&recipe, &ingredients, scope, &prepared, &refusal))
        return write_line(import, file, "refused", NULL, &refusal, error);

    RomDescription description;
    bool added;
    if (*name && !recipe_result_name(&prepared, &ingredients, name, &name, scope, error)) return false;
    description_init(&description, &prepared, name, NULL, database);
    return add_to_batch(import, &description, &added, error) &&
           write_line(import, file, added ? "added" : "present", description.id, NULL, error);
}

static bool take(void *context, const Unpacked *file, const Error *fault, Error *error) {
    Import *import = context;
    Error own;
    fault = fault_of(import, file, fault, &own);
    if (fault) return write_line(import, file, "refused", NULL, fault, error);
    Scope scope = {0};
    bool ok = call_pace(import->call, error) && import_file(import, file, &scope, error);
    scope_close(&scope);
    return ok;
}

/* The search for one ROM says what the archive does hold. It finds only the contents of a plain gzip. */
static bool refuse_romless(const Import *import, Span archive, Error *error) {
    if (import->first_fault.code) {
        *error = import->first_fault;
        return false;
    }
    Unpacked file;
    if (archive_unpack(archive, WANT_NES, NULL, import->call->service->limits.body, &file, error)) {
        unpacked_free(&file);
    } else if (strcmp(error->code, "no_rom_in_archive") == 0) {
        return false;
    }
    return FAIL(error, ERROR_REFUSED, "no_rom_in_archive", "The archive has no .nes file or other ROM.");
}

static bool refuse_other_kind(Span file, Error *error) {
    static const char LEAD[] = "This is no zip, 7z, RAR, tar or gzip file.";
    const char *what = has_rom_signature(file) ? NULL : identify_foreign(file);
    if (what) return FAIL(error, ERROR_REFUSED, "bad_archive", "%s It appears to be %s.", LEAD, what);
    return FAIL(error, ERROR_REFUSED, "bad_archive", "%s One ROM by itself goes to POST /v1/roms.", LEAD);
}

static bool run_import(Import *import, Span archive, Error *error) {
    const Limits *limits = &import->call->service->limits;
    Unpacker unpacker = {survey, make_room, import, limits->import, limits->body};
    if (!unpack_each(archive, &unpacker, error)) {
        if (strcmp(error->code, "archive_too_large") != 0) return false;
        return FAIL(error, ERROR_TOO_LARGE, "archive_too_large",
                    "The archive expands to more than the limit of %zu bytes (--max-import).", unpacker.limit);
    }
    if (!import->has_rom) return refuse_romless(import, archive, error);
    import->json = call_reply_object(import->call, 200);
    json_array(import->json, "items");
    unpacker.take = take;
    return unpack_each(archive, &unpacker, error) && store_batch(import, error);
}

bool upload_archive(Call *call, Error *error) {
    Import import = {.call = call, .recipe = RECIPE_DEFAULTS};
    const Param params[] = {
        {PARAM_STORED_HEADER(&import.recipe)}, {PARAM_LOSSY(&import.recipe)}, {PARAM_TRIM(&import.recipe)}, {0}};
    if (!call_read_query(call, params, error) || !check_stored_header(&import.recipe, error) ||
        !recipe_check_database(&import.recipe, call->service->romdb, error)) {
        return false;
    }
    FormPart part = {.data = call->request->body};
    if (form_present(call) && !form_read(call, (const char *const[]){"file", NULL}, &part, error)) return false;
    if (!is_archive(part.data)) return refuse_other_kind(part.data, error);
    bool ok = run_import(&import, part.data, error);
    scope_close(&import.batch_scope);
    if (ok || !import.stored) return ok;
    Error cause = *error;
    return FAIL(error, cause.kind, cause.code,
                "%.800s The first %zu new ROMs are stored. Import it again for the rest.", cause.detail, import.stored);
}
