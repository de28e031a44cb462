#include "api/verifications/record.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "api/service/events.h"
#include "api/snapshots/snapshot.h"
#include "api/verifications/report.h"
#include "core/formats/movie/start_note.h"

#define MOVIE_CRC32 "SELECT crc32(options, file) FROM verification_movies WHERE verification = id"
#define IS_QUEUED "EXISTS (SELECT 1 FROM verifications WHERE id = ?1 AND status = 'queued')"

bool record_missing(const char *id, Error *error) {
    return FAIL(error, ERROR_NOT_FOUND, "not_found", "There is no verification \"%.64s\".", id);
}

typedef void Reporter(Json *json, const Trial *trial, const Outcome *outcome);

/* The members as text, without the braces around them. */
static const char *members(Reporter *report, const Trial *trial, const Outcome *outcome, Scope *scope, Error *error) {
    Json json = {.out = scope_bytes(scope, error)};
    if (!json.out) return NULL;
    json_object(&json, NULL);
    report(&json, trial, outcome);
    if (json.out->failed) return error_no_memory(error), NULL;
    return (const char *)json.out->data + 1;
}

/* A later famid may give the profile's name other quirks, so the whole start is stored. */
static const char *start_text(const Trial *trial, Scope *scope, Error *error) {
    Bytes *text = scope_bytes(scope, error);
    if (!text) return NULL;
    start_note_write(&trial->movie.start, text);
    if (!text->failed) return (const char *)text->data;
    error_no_memory(error);
    return NULL;
}

static bool restore_profile(Trial *trial, const char *start, Error *error) {
    Movie stored = {0};
    if (!start_note_read(&stored, span_of(start), error)) return false;
    trial->movie.start.profile = stored.start.profile;
    return true;
}

uint64_t record_frames(const Trial *trial) {
    return (uint64_t)trial->movie.rows.frames + trial->options.extra_frames;
}

static void announce(Service *service, const char *id, Change change) {
    events_publish(service->events, "verifications", id, change);
}

bool record_add(Service *service, const Caller *caller, const char *id, const Trial *trial, Span options,
                Error *error) {
    Scope scope = {0};
    const char *summary = members(report_summary, trial, NULL, &scope, error);
    const char *details = members(report_details, trial, NULL, &scope, error);
    const char *start = start_text(trial, &scope, error);
    size_t size = summary && details ? trial->file.size + options.size + strlen(summary) + strlen(details) : 0;
    const Sql statements[] = {
        SQL("INSERT INTO verifications (id, rom, created, status, summary, details, owner, size, frames)"
            " VALUES (?, ?, ?, 'queued', ?, ?, ?, ?, ?)",
            sql_text(id), sql_text(trial->rom), sql_int(time(NULL)), sql_text(summary), sql_text(details),
            sql_text(owner_or_null(caller->name)), sql_int(size), sql_int(record_frames(trial))),
        SQL("INSERT INTO verification_movies (verification, name, options, file, reading, start)"
            " VALUES (?, ?, ?, ?, ?, ?)",
            sql_text(id), sql_text(trial->name),
            options.size ? sql_blob(options) : sql_blob((Span){(const uint8_t *)"{}", 2}), sql_blob(trial->file),
            sql_int(trial->movie.reading), sql_text(start)),
        SQL("UPDATE verifications SET movie_crc32 = (" MOVIE_CRC32 ") WHERE id = ?", sql_text(id)),
    };
    bool added = summary && details && start &&
                 holdings_write(service, caller, size, statements, COUNT_OF(statements), NULL, error);
    if (added) announce(service, id, EVENT_CREATED);
    scope_close(&scope);
    return added;
}

bool record_check_movie(Service *service, const char *id, Scope *scope, Error *error) {
    Rows rows;
    Sql query = SQL("SELECT movie_crc32 = (" MOVIE_CRC32 ") FROM verifications WHERE id = ?", sql_text(id));
    if (!store_read(service->store, query, &rows, scope, error)) return false;
    if (!rows.count) return record_missing(id, error);
    return rows.values[0].integer ||
           FAIL(error, ERROR_INTERNAL, "store_damaged",
                "The stored movie of verification %s is damaged. Delete it, and verify the movie again.", id);
}

Trial *record_trial(Service *service, const char *id, const Cartridge **cartridge, Scope *scope, Error *error) {
    if (!record_check_movie(service, id, scope, error)) return NULL;
    Rows rows;
    Sql query = SQL("SELECT rom, name, options, file, reading, coalesce(start, '') FROM verifications"
                    " JOIN verification_movies ON verification = id WHERE id = ?",
                    sql_text(id));
    if (!store_read(service->store, query, &rows, scope, error)) return NULL;
    if (!rows.count) return record_missing(id, error), NULL;
    const SqlValue *row = rows.values;

    /* What was accepted once stays so, whatever limits this process has. */
    VerifyOptions options = {.reading = row[4].integer};
    const cJSON *json = json_read(row[2].blob, &DEFAULT_LIMITS, &service->memory, scope, error);
    if (!json || !verify_options_read(&options, &(ParamValue){json, "options", false, scope}, error)) return NULL;
    const HeldRom *rom =
        scope_own(scope, rom_cache_hold(service->rom_cache, row[0].text, error), rom_cache_release, error);
    if (!rom) return NULL;
    *cartridge = rom->cartridge;
    Trial *trial = trial_open(&options, row[3].blob, row[1].text, SIZE_MAX, scope, error);
    Span file;
    if (!trial || !rom_cache_file(service->rom_cache, rom->id, &file, NULL, scope, error) ||
        !trial_set_rom(trial, file, error))
        return NULL;
    return !*row[5].text || restore_profile(trial, row[5].text, error) ? trial : NULL;
}

bool record_finish(Service *service, const char *id, const Trial *trial, const Outcome *outcome, Error *error) {
    Scope scope = {0};
    const Keyframes *keyframes = &outcome->keyframes;
    Sql statements[MAX_KEYFRAMES + 1];
    SqlValue values[MAX_KEYFRAMES][4];
    const char *summary = members(report_summary, trial, outcome, &scope, error);
    const char *details = members(report_details, trial, outcome, &scope, error);
    bool ok = summary && details;
    size_t count = 0;
    for (size_t i = 1; ok && i < keyframes->count; i++, count++) { /* power-on needs none */
        Bytes *packed = scope_bytes(&scope, error);
        ok = packed && snapshot_compress(bytes_span(&keyframes->states[i]), packed, error);
        if (!ok) break;
        SqlValue row[4] = {sql_text(id), sql_int(i * keyframes_spacing(keyframes)), sql_blob(bytes_span(packed))};
        statements[count] =
            (Sql){"INSERT INTO keyframes (verification, frame, state) SELECT ?1, ?2, ?3 WHERE " IS_QUEUED,
                  memcpy(values[count], row, sizeof row)};
    }
    statements[count] =
        SQL("UPDATE verifications SET status = 'done', reason = ?2, last_frame = ?3, summary = ?4,"
            " details = ?5, size = size + length(?5) - length(details) +"
            " (SELECT coalesce(sum(length(state)), 0) FROM keyframes WHERE verification = ?1)"
            " WHERE id = ?1 AND status = 'queued'",
            sql_text(id), sql_text(outcome->reason), sql_int(outcome->checkpoints[outcome->checkpoint_count - 1].frame),
            sql_text(summary), sql_text(details));
    ok = ok && store_write(service->store, statements, count + 1, NULL, error);
    if (ok) announce(service, id, EVENT_CHANGED);
    scope_close(&scope);
    return ok;
}

bool record_stop(Service *service, const char *id, const char *status, const char *reason, bool *stopped,
                 Error *error) {
    int64_t changed = 0;
    Sql update = SQL("UPDATE verifications SET status = ?, reason = ? WHERE id = ? AND status = 'queued'",
                     sql_text(status), sql_text(reason), sql_text(id));
    bool ok = store_write(service->store, &update, 1, &changed, error);
    *stopped = changed;
    if (ok && changed) announce(service, id, EVENT_CHANGED);
    return ok;
}

bool record_delete(Service *service, const char *id, Error *error) {
    int64_t changed;
    if (!store_write(service->store, &SQL("DELETE FROM verifications WHERE id = ?", sql_text(id)), 1, &changed, error))
        return false;
    if (changed) announce(service, id, EVENT_DELETED);
    return changed || record_missing(id, error);
}

bool record_check_frame(Service *service, const char *id, int64_t *frame, Scope *scope, Error *error) {
    Rows rows;
    Sql query = SQL("SELECT status, last_frame FROM verifications WHERE id = ?", sql_text(id));
    if (!store_read(service->store, query, &rows, scope, error)) return false;
    if (!rows.count) return record_missing(id, error);
    const char *status = rows.values[0].text;
    int64_t last = rows.values[1].integer;
    if (strcmp(status, "done") != 0)
        return FAIL(error, ERROR_CONFLICT, "not_done",
                    "Frames can be looked at once a verification is done. This one %s.",
                    strcmp(status, "queued") == 0 ? "has not ended yet" : "was stopped before its end");
    if (*frame < 0) *frame = last;
    return *frame <= last ||
           FAIL(error, ERROR_INVALID, "invalid_value",
                "frame must be from 0 to %" PRId64 ", where this run ends, not %" PRId64 ".", last, *frame);
}

Playback *record_seek(Service *service, const char *id, int64_t *frame, Scope *scope, Error *error) {
    const Cartridge *cartridge;
    const Trial *trial = record_check_frame(service, id, frame, scope, error)
                             ? record_trial(service, id, &cartridge, scope, error)
                             : NULL;
    if (!trial) return NULL;
    Playback *playback = trial_playback(trial, cartridge, scope, error);
    /* A keyframe has no picture, so at least one frame has to be played after it. */
    Rows rows;
    Sql query = SQL("SELECT state FROM keyframes WHERE verification = ? AND frame < ? ORDER BY frame DESC LIMIT 1",
                    sql_text(id), sql_int(*frame));
    if (!playback || !store_read(service->store, query, &rows, scope, error)) return NULL;
    Span state;
    if (rows.count &&
        !(snapshot_expand(rows.values[0].blob, &state, scope, error) && playback_load(playback, state, error)))
        return NULL;
    return playback;
}
