#include "api/verifications/patched.h"

#include <string.h>

#include "api/roms/handlers.h"
#include "api/roms/rom_store.h"
#include "core/formats/movie/checksum.h"

/* Trying a patch under other headers takes some milliseconds, so only this many ROMs get that. */
enum { MAX_GUESSES = 200 };

/* A BPS or UPS patch knows its game. For an IPS patch, the movie's checksum has to. */
static bool gives_the_game(const Patch *patch, Span file, const Movie *movie) {
    Bytes out = {0};
    PatchReport report;
    Rom rom;
    bool fits = patch_game(patch, file, (PatchOptions){0}, &out, &report, NULL) && report.fit != FIT_REVERSED;
    if (fits && !patch->format->has_checksums) {
        RomChecksums list = {0};
        if (rom_parse(&rom, bytes_span(&out), NULL)) checksum_list(&rom, strlen(movie->checksum), &list);
        fits = checksum_fit(movie->checksum, &list, true) != FIT_NONE;
    }
    bytes_free(&out);
    return fits;
}

/* Those with the patch's own CRC come first, and then those of its size under a header. */
static bool list_candidates(Call *call, const Patch *patch, Rows *ids, Error *error) {
    uint8_t crc32[4];
    for (unsigned i = 0; i < sizeof crc32; i++) crc32[i] = patch->source.crc32 >> (24 - 8 * i);
    Sql all = SQL("SELECT id FROM roms ORDER BY serial DESC");
    Sql likely = SQL("SELECT id FROM roms WHERE instr(hashes, ?1) OR size - ?2 BETWEEN 0 AND ?3"
                     " ORDER BY instr(hashes, ?1) = 0, serial DESC LIMIT ?4",
                     sql_blob((Span){crc32, sizeof crc32}), sql_int(patch->source.size),
                     sql_int(ROM_HEADER_SIZE + ROM_TITLE_SIZE), sql_int(MAX_GUESSES));
    return store_read(call->service->store, patch->format->has_checksums ? likely : all, ids, &call->scope, error);
}

static const char *find_original(Call *call, const Patch *patch, const Movie *movie, Error *error) {
    Rows ids = {0};
    if ((patch->format->has_checksums || *movie->checksum) && !list_candidates(call, patch, &ids, error)) return NULL;
    for (size_t i = 0; i < ids.count; i++) {
        const char *id = row_at(&ids, i)[0].text;
        Scope scope = {0};
        Span file;
        bool found = rom_cache_file(call->service->rom_cache, id, &file, NULL, &scope, &(Error){0}) &&
                     gives_the_game(patch, file, movie);
        scope_close(&scope);
        if (found) return id;
        if (!call_pace(call, error)) return NULL;
    }
    error_format(error, ERROR_REFUSED, "rom_required",
                 "famid finds no stored ROM that this %s patch is for. Send the unpatched game to POST /v1/roms, or "
                 "give its id as `rom` in the options.",
                 patch->format->name);
    return NULL;
}

bool store_patched_rom(Call *call, Trial *trial, const FormPart *part, Error *error) {
    Scope *scope = &call->scope;
    Patch patch;
    if (!read_patch(call, part->data, NULL, 0, &patch, error)) return false;
    const char *id = trial->options.rom ? trial->options.rom : find_original(call, &patch, &trial->movie, error);
    call_rest(call);
    RomDescription original, result;
    if (!id || !rom_store_load(call->service, id, &original, scope, error) ||
        !call_reserve(call, 2 * original.rom.file.size, error)) {
        return false;
    }
    Ingredients ingredients = {.data = original.rom.file, .provenance = original.provenance, .patch = &patch};
    Prepared prepared;
    const char *name = patched_name(&original, part->filename, scope, error);
    if (!name || !recipe_prepare(&RECIPE_DEFAULTS, &ingredients, scope, &prepared, error)) return false;
    if (prepared.patch.fit == FIT_REVERSED) return true; /* the ROM that was named is the result already */
    description_init(&result, &prepared, name, NULL, call->service->romdb);
    if (!result.supported) {
        *error = result.refusal;
        return false;
    }
    bool added;
    return rom_store_add(call->service, &call->request->caller, &result, &added, scope, error) &&
           (trial->options.rom = scope_copy(scope, result.id, sizeof result.id, error)) != NULL;
}
