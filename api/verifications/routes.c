/* /v1/verifications and /v1/profiles. Looking at a run's frames is in frames.c, and what is made from a run in
 * tools.c. */
#include <stdio.h>
#include <string.h>

#include "api/http/page.h"
#include "api/movies/upload.h"
#include "api/verifications/frames.h"
#include "api/verifications/lookup.h"
#include "api/verifications/patched.h"
#include "api/verifications/queue.h"
#include "api/verifications/record.h"
#include "api/verifications/report.h"
#include "api/verifications/tools.h"

#define PATH "/v1/verifications"
#define COLUMNS "serial, id, created, status, reason, summary, owner"
#define OF_ROM "SELECT " COLUMNS " FROM verifications WHERE (?1 IS NULL OR rom = ?1)"
enum { SERIAL, ID, CREATED, STATUS, REASON, SUMMARY, OWNER, DETAILS };

enum { MAX_WAIT = 3600 };

/* A row that is `queued` in the store may be running. Where it ends between the two looks, the one that was made
 * first still shows it running. */
static Live look(const Call *call, const char *id) {
    return queue_look(call->service->verifications, id);
}

static void write_members(Json *json, const SqlValue *text) {
    bytes_printf(json->out, ",%s", text->text);
}

static void write_row(Json *json, const SqlValue *row, Live live) {
    const char *status = row[STATUS].text;
    bool pending = strcmp(status, "queued") == 0, running = pending && live.running;
    json_text(json, "id", row[ID].text);
    json_time(json, "created", row[CREATED].integer);
    report_status(json, running ? "running" : status, running ? live.progress : strcmp(status, "done") == 0,
                  pending ? live.waiting : row[REASON].text);
    json_text(json, "owner", row[OWNER].text);
    write_members(json, &row[SUMMARY]);
}

typedef struct {
    char text[64];
} Tag;

/* It stays the same while the verification is queued or running, and changes once, when it ends. */
static Tag tag_of(const char *id, const char *stored_status) {
    Tag tag;
    snprintf(tag.text, sizeof tag.text, "\"%.*s-%s\"", STORE_ID_SIZE, id,
             strcmp(stored_status, "queued") == 0 ? "pending" : "ended");
    return tag;
}

static bool reply(Call *call, const char *id, double wait, bool created, Error *error) {
    queue_wait(call->service->verifications, call, id, wait);
    Live live = look(call, id);
    Rows rows;
    Sql query = SQL("SELECT " COLUMNS ", details FROM verifications WHERE id = ?", sql_text(id));
    if (!store_read(call->service->store, query, &rows, &call->scope, error)) return false;
    if (!rows.count) return record_missing(id, error);
    const char *status = rows.values[STATUS].text;
    if (strcmp(status, "done") == 0 && !record_check_movie(call->service, id, &call->scope, error)) return false;
    bool ended = wait > 0 && strcmp(status, "queued") != 0;
    response_header(call->response, "ETag", "%s", tag_of(id, status).text);
    Json *json = created ? call_reply_located(call, ended ? 201 : 202, PATH, id) : call_reply_object(call, 200);
    write_row(json, rows.values, live);
    write_members(json, &rows.values[DETAILS]);
    return true;
}

static bool read_wait(Call *call, double *wait, Error *error) {
    *wait = 0;
    return call_read_query(call,
                           (Param[]){{PARAM_NUMBER("wait", wait, 0, MAX_WAIT),
                                      .help = "Seconds to hold the answer back while the verification has not ended."},
                                     {0}},
                           error);
}

static bool read_options(Call *call, Span text, VerifyOptions *options, Error *error) {
    if (!text.size) return true;
    Service *service = call->service;
    const cJSON *json = json_read(text, &service->limits, &service->memory, &call->scope, error);
    return json && verify_options_read(options, &(ParamValue){json, "options", false, &call->scope}, error);
}

/* The hold shows that the ROM runs, and keeps it in the store until the verification's row does. */
static bool find_rom(Call *call, Trial *trial, Error *error) {
    RomCache *cache = call->service->rom_cache;
    const char *id = trial->options.rom ? trial->options.rom : lookup_rom(call, &trial->movie, error);
    call_rest(call);
    Span file;
    return id && scope_own(&call->scope, rom_cache_hold(cache, id, error), rom_cache_release, error) &&
           rom_cache_file(cache, id, &file, NULL, &call->scope, error) && trial_set_rom(trial, file, error);
}

static bool create(Call *call, Error *error) {
    static const char *const NAMES[] = {"movie", "options", "patch", NULL};
    FormPart parts[3] = {0}, *movie = &parts[0], *text = &parts[1], *patch = &parts[2];
    VerifyOptions options = {0};
    double wait;
    if (!read_wait(call, &wait, error) || !form_read(call, NAMES, parts, error)) return false;
    if (json_is_blank(text->data)) text->data.size = 0;
    if (!read_options(call, text->data, &options, error)) return false;
    Trial *trial = upload_open_movie(call, &options, NAMES[0], movie, error);
    if (!trial || (patch->given && !store_patched_rom(call, trial, patch, error))) return false;
    if (!find_rom(call, trial, error)) return false;

    char id[STORE_ID_SIZE];
    store_new_id(id);
    Queue *queue = call->service->verifications;
    const Caller *caller = &call->request->caller;
    if (!queue_has_room(queue, caller, record_frames(trial), error) ||
        !record_add(call->service, caller, id, trial, text->data, error))
        return false;
    if (!queue_add(queue, id, caller, record_frames(trial), error)) {
        record_delete(call->service, id, NULL);
        return false;
    }
    return reply(call, id, wait, true, error);
}

static bool get(Call *call, Error *error) {
    double wait;
    return read_wait(call, &wait, error) && reply(call, call->args[0], wait, false, error);
}

static bool list(Call *call, Error *error) {
    static const char *const ORDERS[] = {"asc", "desc", NULL};
    Page page = PAGE_DEFAULTS;
    const char *rom = NULL;
    int descending = false;
    const Param params[] = {{PARAM_ROM_ID("rom", &rom)},
                            {PARAM_CHOICE("order", &descending, ORDERS), .help = "Oldest first, or newest first."},
                            PAGE_PARAMS(&page),
                            {0}};
    if (!call_read_query(call, params, error)) return false;
    if (descending && !page.after) page.after = INT64_MAX;
    Rows rows;
    Sql query = SQL(descending ? OF_ROM " AND serial < ?2 ORDER BY serial DESC LIMIT ?3"
                               : OF_ROM " AND serial > ?2 ORDER BY serial LIMIT ?3",
                    sql_text(rom), sql_int(page.after), sql_int(page.limit + 1));
    if (!store_read(call->service->store, query, &rows, &call->scope, error)) return false;
    Json *json = page_begin(call);
    for (size_t i = 0; i < rows.count && page_item(&page, json, row_at(&rows, i)[SERIAL].integer); i++) {
        const SqlValue *row = row_at(&rows, i);
        write_row(json, row, strcmp(row[STATUS].text, "queued") == 0 ? look(call, row[ID].text) : (Live){0});
        json_end(json);
    }
    page_end(&page, json);
    return true;
}

static bool stop(Call *call, bool *cancelled, Error *error) {
    if (!record_stop(call->service, call->args[0], "cancelled", "It was cancelled before its end.", cancelled, error))
        return false;
    queue_cancel(call->service->verifications, call->args[0]);
    return true;
}

static bool cancel(Call *call, Error *error) {
    bool cancelled;
    return stop(call, &cancelled, error) && reply(call, call->args[0], 0, false, error);
}

/* Whether If-Match, if there is one, names the verification in that status. A weak tag never matches. */
static bool matches(const Call *call, const char *status) {
    const char *wanted = request_header(call->request, "If-Match");
    if (!wanted || strcmp(wanted, "*") == 0) return true;
    const char *found = strstr(wanted, tag_of(call->args[0], status).text);
    return found && (found == wanted || found[-1] != '/');
}

/* It may end at any moment, so each of the two writes has its own condition. */
static bool cancel_or_delete(Call *call, Error *error) {
    const char *id = call->args[0];
    bool cancelled = false;
    if (matches(call, "queued") && !stop(call, &cancelled, error)) return false;
    if (cancelled) return true;
    Rows rows;
    Sql query = SQL("SELECT status FROM verifications WHERE id = ?", sql_text(id));
    if (!store_read(call->service->store, query, &rows, &call->scope, error)) return false;
    if (!rows.count) return record_missing(id, error);
    if (matches(call, rows.values[0].text)) return record_delete(call->service, id, error);
    error_format(error, ERROR_CONFLICT, "precondition_failed", "If-Match does not name its ETag, which is now %s.",
                 tag_of(id, rows.values[0].text).text);
    response_problem_as(call->response, 412, error);
    return true;
}

const Route VERIFICATION_ROUTES[] = {
    {"POST", PATH, create, READS_QUERY | READS_BODY},
    {"GET", PATH, list, READS_QUERY},
    {"GET", PATH "/{id}", get, READS_QUERY},
    {"DELETE", PATH "/{id}", cancel_or_delete, 0},
    {"POST", PATH "/{id}/cancel", cancel, 0},
    {"GET", PATH "/{id}/movie", tools_movie, READS_QUERY | CACHEABLE},
    {"GET", PATH "/{id}/conversion", tools_conversion, READS_QUERY | CACHEABLE},
    {"POST", PATH "/{id}/desync", tools_desync, READS_QUERY | READS_BODY | LEAVES_AS_IS},
    {"GET", PATH "/{id}/video", tools_video, READS_QUERY},
    {"GET", PATH "/{id}/registers", frames_registers, READS_QUERY | CACHEABLE},
    {"GET", PATH "/{id}/instructions", frames_instructions, READS_QUERY | CACHEABLE},
    {"GET", PATH "/{id}/screenshot", frames_screenshot, READS_QUERY | CACHEABLE},
    {"GET", PATH "/{id}/memory/{space}", frames_memory, READS_QUERY | CACHEABLE},
    {"GET", PATH "/{id}/state", frames_state, READS_QUERY | CACHEABLE},
    {0},
};
