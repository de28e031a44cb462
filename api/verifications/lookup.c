#include "api/verifications/lookup.h"

#include <string.h>

#include "api/roms/rom_cache.h"
#include "api/roms/rom_store.h"
#include "core/formats/movie/checksum.h"
#include "core/formats/movie/lines.h"

/* ROMs between one look at the index and the next. */
enum { INDEX_BATCH = 32 };

static bool with_checksums(Call *call, const char *id, ChecksumKind kind, RomChecksums *list, bool *runs,
                           Error *error) {
    Scope scope = {0};
    Span file;
    Rom rom;
    Error cause;
    list->count = 0;
    bool read =
        rom_cache_file(call->service->rom_cache, id, &file, NULL, &scope, &cause) && rom_parse(&rom, file, &cause);
    if (read) checksum_list(&rom, kind, list);
    *runs = read && cartridge_supported(&rom.header, NULL);
    scope_close(&scope);
    /* One that was deleted meanwhile, or is damaged, has no checksums. */
    if (!read && (cause.kind == ERROR_UNAVAILABLE || cause.kind == ERROR_TOO_LARGE))
        return FAIL(error, cause.kind, cause.code, "%s", cause.detail);
    return call_pace(call, error);
}

/* `ids` come oldest first. Leaves `best` as it is if none of them fits. */
static bool choose(Call *call, const Movie *movie, const Rows *ids, const char **best, Error *error) {
    RomFit best_fit = FIT_CANNOT_RUN;
    for (size_t row = 0; row < ids->count; row++) {
        const char *id = row_at(ids, row)[0].text;
        RomChecksums list;
        bool runs;
        if (!with_checksums(call, id, strlen(movie->checksum), &list, &runs, error)) return false;
        RomFit fit = checksum_fit(movie->checksum, &list, runs);
        if (fit < best_fit) continue;
        best_fit = fit;
        *best = id;
    }
    return true;
}

static bool choose_by_stored_hashes(Call *call, const Movie *movie, const char **best, Error *error) {
    Bytes *digest = scope_bytes(&call->scope, error);
    if (!digest || !span_hex(span_of(movie->checksum), digest)) return error_no_memory(error);
    Rows ids;
    return rom_store_find_by_digest(call->service, bytes_span(digest), &ids, &call->scope, error) &&
           choose(call, movie, &ids, best, error);
}

/* The checksums that a ROM would have under other headers cost ten times its own, and few movies need them. They are
 * worked out when one does, newest ROM first, and kept. */
static bool index_more(Call *call, ChecksumKind kind, int64_t *below, Error *error) {
    Store *store = call->service->store;
    Rows roms;
    Sql query = SQL("SELECT id, serial FROM roms WHERE serial < ? AND NOT EXISTS"
                    " (SELECT 1 FROM movie_checksums WHERE rom = id AND length(checksum) = ?)"
                    " ORDER BY serial DESC LIMIT ?",
                    sql_int(*below), sql_int(kind), sql_int(INDEX_BATCH));
    Bytes *pairs = scope_bytes(&call->scope, error);
    if (!pairs || !store_read(store, query, &roms, &call->scope, error)) return false;
    *below = roms.count == INDEX_BATCH ? row_at(&roms, INDEX_BATCH - 1)[1].integer : 0;
    for (size_t row = 0; row < roms.count; row++) {
        const char *id = row_at(&roms, row)[0].text;
        RomChecksums list;
        bool runs;
        if (!with_checksums(call, id, kind, &list, &runs, error)) return false;
        for (size_t i = 0; i < list.count; i++)
            bytes_printf(pairs, "%c[\"%s\",\"%s\"]", pairs->size ? ',' : '[', id, list.text[i]);
    }
    if (!pairs->size) return !pairs->failed || error_no_memory(error);
    bytes_printf(pairs, "]");
    Sql insert = SQL("INSERT OR IGNORE INTO movie_checksums (rom, checksum) SELECT roms.id, json_extract(value, '$[1]')"
                     " FROM json_each(?) JOIN roms ON roms.id = json_extract(value, '$[0]')",
                     sql_text((const char *)pairs->data));
    bool stored = pairs->failed ? error_no_memory(error) : store_write(store, &insert, 1, NULL, error);
    bytes_free(pairs);
    return stored;
}

static bool choose_by_other_headers(Call *call, const Movie *movie, const char **best, Error *error) {
    Sql query = SQL("SELECT id FROM movie_checksums JOIN roms ON id = rom WHERE checksum = ? ORDER BY serial",
                    sql_text(movie->checksum));
    for (int64_t below = INT64_MAX; below && !*best;) {
        Rows ids;
        if (!index_more(call, strlen(movie->checksum), &below, error) ||
            !store_read(call->service->store, query, &ids, &call->scope, error) ||
            !choose(call, movie, &ids, best, error))
            return false;
    }
    return true;
}

/* The likeliest ROM is one with the name that the movie gives, or else the last to be stored. */
static bool refuse_unmatched(Call *call, const Movie *movie, Error *error) {
    Rows rows;
    Sql query =
        SQL("SELECT id FROM roms ORDER BY ?1 <> '' AND instr(lower(name), lower(?1)) > 0 DESC, serial DESC LIMIT 1",
            sql_text(movie->game));
    if (!store_read(call->service->store, query, &rows, &call->scope, error)) return false;
    Span file;
    const char *name = NULL;
    Rom rom;
    if (!rows.count ||
        !rom_cache_file(call->service->rom_cache, rows.values[0].text, &file, &name, &call->scope, NULL) ||
        !rom_parse(&rom, file, NULL))
        return FAIL(error, ERROR_REFUSED, "rom_mismatch", "No stored ROM has the movie's %s. Send it to POST /v1/roms.",
                    checksum_of_movie(movie).text);
    return FAIL(error, ERROR_REFUSED, "rom_mismatch",
                "No stored ROM has the movie's %s. The likeliest, \"%.200s\" (%s), has %s. Send the right one to POST "
                "/v1/roms, or name one as `rom` to play the movie on it regardless.",
                checksum_of_movie(movie).text, name, rows.values[0].text, checksum_of_rom(movie, &rom).text);
}

const char *lookup_rom(Call *call, const Movie *movie, Error *error) {
    if (!*movie->checksum) {
        error_format(error, ERROR_REFUSED, "rom_required",
                     "This %s movie has no checksum to find its ROM by. Give the ROM's id as `rom` in the options.",
                     movie->format);
        return NULL;
    }
    const char *best = NULL;
    if (!choose_by_stored_hashes(call, movie, &best, error) || !choose_by_other_headers(call, movie, &best, error))
        return NULL;
    if (!best) refuse_unmatched(call, movie, error);
    return best;
}
