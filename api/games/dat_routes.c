/* /v1/dats: the lists, and audits of the stored ROMs against one. */
#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <time.h>

#include "api/games/audit.h"
#include "api/games/dat_store.h"
#include "api/http/form.h"
#include "api/http/page.h"
#include "api/roms/refresh.h"
#include "api/roms/rom_cache.h"

static void write_dat(const Call *call, const Dat *dat, Json *json) {
    size_t dumps = 0;
    for (size_t i = 0; i < dat->count; i++) dumps += !dat->entries[i].twin || dat->entries[i].twin < &dat->entries[i];
    const DatEntry *sample = dat->entries;
    json_text(json, "id", dat->id);
    json_text(json, "name", dat->name);
    json_text(json, "version", *dat->version ? dat->version : NULL);
    json_uint(json, "dumps", dumps);
    json_text(json, "first_file", *sample->file ? sample->file : sample->name);
    json_bool(json, "fixed", dat_store_is_fixed(call->service->dats, dat));
}

static bool list_dats(Call *call, Error *error) {
    Page page = {.limit = PAGE_LIMIT_MAX};
    Dats dats;
    if (!call_read_query(call, (Param[]){PAGE_PARAMS(&page), {0}}, error)) return false;
    if (!dat_store_hold(call->service->dats, &dats, &call->scope, error)) return false;
    Json *json = page_begin(call);
    for (size_t i = page.after; i < dats.count && page_item(&page, json, i + 1); i++) {
        write_dat(call, dats.items[i], json);
        json_end(json);
    }
    page_end(&page, json);
    return true;
}

static bool add_dats(Call *call, Error *error) {
    FormPart part = {.data = call->request->body};
    if (form_present(call) && !form_read(call, (const char *const[]){"file", NULL}, &part, error)) return false;
    Service *service = call->service;
    const Span *files;
    size_t count;
    if (!dat_files_unpack(part.data, service->limits.body, &files, &count, &call->scope, error)) return false;
    const char **ids = (const char **)scope_alloc(&call->scope, count * sizeof *ids, error);
    bool added;
    if (!ids || !dat_store_add(service->dats, &call->request->caller, files, count, ids, &added, &call->scope, error))
        return false;
    if (!refresh_roms(service, error)) return false;
    Json *json = call_reply_object(call, added ? 201 : 200);
    json_array(json, "items");
    for (size_t i = 0; i < count; i++) {
        const Dat *dat = dat_store_find(service->dats, ids[i], &call->scope, error);
        if (!dat) return false;
        json_object(json, NULL);
        write_dat(call, dat, json);
        json_end(json);
    }
    return true;
}

static bool delete_dat(Call *call, Error *error) {
    return dat_store_delete(call->service->dats, call->args[0], error) && refresh_roms(call->service, error);
}

typedef struct {
    Call *call;
    Audit *audit;
    Json *json;
    struct archive *zip;
} Auditing;

typedef bool Visitor(Auditing *auditing, const char *id, const char *name, Span file, Scope *scope, Error *error);

/* One file at a time is in memory. */
static bool visit_roms(Auditing *auditing, Visitor *visit, Error *error) {
    Call *call = auditing->call;
    Service *service = call->service;
    const Dat *dat = dat_store_find(service->dats, call->args[0], &call->scope, error);
    const Dat **one = dat ? (const Dat **)scope_copy(&call->scope, (void *)&dat, sizeof(Dat *), error) : NULL;
    if (!one || !(auditing->audit = audit_new((Dats){one, 1}, service->romdb, &call->scope, error))) return false;
    Rows ids;
    if (!store_read(service->store, SQL("SELECT id FROM roms ORDER BY sort_name, serial"), &ids, &call->scope, error))
        return false;
    for (size_t i = 0; i < ids.count; i++) {
        if (!call_pace(call, error)) return false;
        Scope scope = {0};
        Span file;
        const char *id = row_at(&ids, i)->text, *name;
        bool ok = rom_cache_file(service->rom_cache, id, &file, &name, &scope, error)
                      ? visit(auditing, id, name, file, &scope, error)
                      : error->kind == ERROR_NOT_FOUND;
        scope_close(&scope);
        if (!ok) return false;
    }
    return true;
}

static void write_line(void *json, const AuditLine *line) {
    audit_write_line(line, json);
}

static bool report_rom(Auditing *auditing, const char *id, const char *name, Span file, Scope *scope, Error *error) {
    (void)scope;
    GameMatch match = audit_file(auditing->audit, file);
    AuditLine line = audit_line(&match, id, name);
    audit_write_line(&line, auditing->json);
    return !auditing->json->out->failed || error_no_memory(error);
}

static bool get_audit(Call *call, Error *error) {
    Auditing auditing = {.call = call, .json = page_begin(call)};
    if (!visit_roms(&auditing, report_rom, error)) return false;
    audit_missing(auditing.audit, write_line, auditing.json);
    json_end(auditing.json);
    audit_write_counts(auditing.audit, auditing.json);
    return true;
}

static la_ssize_t append_zip(struct archive *zip, void *out, const void *data, size_t size) {
    (void)zip;
    bytes_append(out, data, size);
    return (la_ssize_t)size;
}

static void release_zip(void *zip) {
    archive_write_free(zip);
}

static bool export_rom(Auditing *auditing, const char *id, const char *name, Span file, Scope *scope, Error *error) {
    (void)id;
    Call *call = auditing->call;
    Bytes *path = scope_bytes(scope, error), *contents = scope_bytes(scope, error);
    GameMatch match = audit_file(auditing->audit, file);
    if (!path || !contents || !audit_export(auditing->audit, &match, file, name, path, contents, error)) return false;
    if (!path->size) return true;
    size_t before = call->response->body.size;
    struct archive_entry *entry = archive_entry_new();
    if (!entry) return error_no_memory(error);
    archive_entry_set_pathname(entry, (const char *)path->data);
    archive_entry_set_size(entry, (la_int64_t)contents->size);
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_entry_set_mtime(entry, time(NULL), 0);
    bool ok = archive_write_header(auditing->zip, entry) >= ARCHIVE_WARN &&
              archive_write_data(auditing->zip, contents->data, contents->size) >= 0;
    archive_entry_free(entry);
    return ok ? call_reserve(call, call->response->body.size - before, error) : error_no_memory(error);
}

static bool write_zip(Call *call, Error *error) {
    Auditing auditing = {.call = call, .zip = archive_write_new()};
    struct archive *zip = auditing.zip;
    if (!zip) return error_no_memory(error);
    if (!scope_own(&call->scope, zip, release_zip, error)) return false;
    if (archive_write_set_format_zip(zip) != ARCHIVE_OK || archive_write_set_bytes_per_block(zip, 0) != ARCHIVE_OK ||
        archive_write_open(zip, call_reply_bytes(call, "application/zip"), NULL, append_zip, NULL) != ARCHIVE_OK) {
        return error_no_memory(error);
    }
    call_reply_filename(call, "roms.zip");
    return visit_roms(&auditing, export_rom, error) &&
           (archive_write_close(zip) == ARCHIVE_OK || error_no_memory(error));
}

/* libarchive marks a zip's names as UTF-8 only if the thread's locale is. */
static bool get_export(Call *call, Error *error) {
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0), before = uselocale(utf8);
    bool ok = write_zip(call, error);
    uselocale(before);
    if (utf8) freelocale(utf8);
    return ok;
}

const Route DAT_ROUTES[] = {
    {"GET", "/v1/dats", list_dats, READS_QUERY},    {"POST", "/v1/dats", add_dats, READS_BODY | READS_FILE},
    {"DELETE", "/v1/dats/{id}", delete_dat, 0},     {"GET", "/v1/dats/{id}/audit", get_audit, 0},
    {"GET", "/v1/dats/{id}/export", get_export, 0}, {0},
};
