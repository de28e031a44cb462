/* /v1/snapshots, and an instance's snapshots and restore. */
#include <time.h>

#include "api/console/start.h"
#include "api/http/page.h"
#include "api/instances/instance.h"
#include "api/picture/screenshot.h"
#include "api/service/events.h"
#include "api/service/holdings.h"
#include "api/snapshots/snapshot.h"
#include "api/work/owned.h"
#include "core/formats/state/state.h"

#define COLUMNS "serial, id, rom, name, created, frame, size, owner"

static void write_snapshot(Json *json, const SqlValue *row) {
    json_text(json, "id", row[1].text);
    json_text(json, "rom", row[2].text);
    json_text(json, "name", row[3].text);
    json_time(json, "created", row[4].integer);
    json_int(json, "frame", row[5].integer);
    json_int(json, "size", row[6].integer);
    json_text(json, "owner", row[7].text);
}

static bool create(Call *call, Error *error) {
    const char *name = NULL;
    if (!call_read_body(call, (Param[]){{PARAM_TEXT("name", &name), .max = 255, .help = "Up to 255 bytes."}, {0}},
                        error))
        return false;
    const Instance *instance = instance_use(call, error);
    Bytes *state = instance ? scope_bytes(&call->scope, error) : NULL;
    Bytes *packed = state ? scope_bytes(&call->scope, error) : NULL;
    if (!packed || !instance_save(call, instance, true, true, state, error)) return false;
    uint64_t frame = console_status(instance->console).frame;
    registry_end_turn(call);
    if (!snapshot_compress(bytes_span(state), packed, error)) return false;
    char id[STORE_ID_SIZE];
    store_new_id(id);
    const Caller *caller = &call->request->caller;
    Sql insert = SQL("INSERT INTO snapshots (" COLUMNS ", state) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", sql_text(NULL),
                     sql_text(id), sql_text(instance->rom->id), sql_text(name), sql_int(time(NULL)), sql_int(frame),
                     sql_int(state->size), sql_text(owner_or_null(caller->name)), sql_blob(bytes_span(packed)));
    if (!holdings_write(call->service, caller, state->size, &insert, 1, NULL, error)) return false;
    events_publish(call->service->events, "snapshots", id, EVENT_CREATED);
    write_snapshot(call_reply_located(call, 201, "/v1/snapshots", id), insert.values);
    return true;
}

static bool restore(Call *call, Error *error) {
    const char *id = NULL;
    Snapshot snapshot;
    if (!call_read_body(
            call, (Param[]){{PARAM_TEXT("snapshot", &id), .required = true, .help = "The snapshot's id."}, {0}}, error))
        return false;
    Instance *instance = instance_use(call, error);
    return instance && snapshot_read(call, id, &snapshot, error) &&
           instance_load(call, instance, snapshot.state, error);
}

static bool list(Call *call, Error *error) {
    Page page = PAGE_DEFAULTS;
    const char *rom = NULL;
    if (!call_read_query(call, (Param[]){{PARAM_ROM_ID("rom", &rom)}, PAGE_PARAMS(&page), {0}}, error)) return false;
    const char *text = rom ? "SELECT " COLUMNS " FROM snapshots WHERE rom = ?1 AND serial > ?2 ORDER BY serial LIMIT ?3"
                           : "SELECT " COLUMNS " FROM snapshots WHERE serial > ?2 ORDER BY serial LIMIT ?3";
    return page_from_store(call, &page, SQL(text, sql_text(rom), sql_int(page.after), sql_int(page.limit + 1)),
                           write_snapshot, error);
}

static bool get(Call *call, Error *error) {
    Rows rows;
    Sql query = SQL("SELECT " COLUMNS " FROM snapshots WHERE id = ?", sql_text(call->args[0]));
    if (!store_read(call->service->store, query, &rows, &call->scope, error)) return false;
    if (!rows.count) return snapshot_missing(call->args[0], error);
    write_snapshot(call_reply_object(call, 200), rows.values);
    return true;
}

static bool get_state(Call *call, Error *error) {
    Snapshot snapshot;
    if (!snapshot_read(call, call->args[0], &snapshot, error)) return false;
    bytes_append(call_reply_bytes(call, TYPE_BYTES), snapshot.state.data, snapshot.state.size);
    return true;
}

static bool get_screenshot(Call *call, Error *error) {
    Screenshot shot = SCREENSHOT_DEFAULTS;
    Snapshot snapshot;
    if (!call_read_query(call, (Param[]){SCREENSHOT_PARAMS(&shot), {0}}, error) ||
        !snapshot_read(call, call->args[0], &snapshot, error))
        return false;
    HeldRom *rom = rom_cache_hold(call->service->rom_cache, snapshot.rom, error);
    if (!scope_own(&call->scope, rom, rom_cache_release, error)) return false;
    ConsoleOptions options = start_options(&(Start){0}, rom->cartridge);
    Console *console = scope_console(&call->scope, console_new(rom->cartridge, &options, error), error);
    return console && state_load(console, snapshot.state, error) && screenshot_reply(call, console, shot, error);
}

static bool delete_snapshot(Call *call, Error *error) {
    int64_t changed;
    Sql statement = SQL("DELETE FROM snapshots WHERE id = ?", sql_text(call->args[0]));
    if (!store_write(call->service->store, &statement, 1, &changed, error)) return false;
    if (changed) events_publish(call->service->events, "snapshots", call->args[0], EVENT_DELETED);
    return changed || snapshot_missing(call->args[0], error);
}

const Route SNAPSHOT_ROUTES[] = {
    {"POST", "/v1/instances/{id}/snapshots", create, READS_BODY | LEAVES_AS_IS},
    {"POST", "/v1/instances/{id}/restore", restore, READS_BODY},
    {"GET", "/v1/snapshots", list, READS_QUERY},
    {"GET", "/v1/snapshots/{id}", get, CACHEABLE},
    {"GET", "/v1/snapshots/{id}/state", get_state, CACHEABLE},
    {"GET", "/v1/snapshots/{id}/screenshot", get_screenshot, READS_QUERY | CACHEABLE},
    {"DELETE", "/v1/snapshots/{id}", delete_snapshot, 0},
    {0},
};
