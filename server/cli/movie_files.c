#include "server/cli/movie_files.h"

#include <stdio.h>
#include <string.h>

#include "api/verifications/report.h"
#include "api/work/owned.h"
#include "core/formats/rom/archive.h"
#include "core/formats/rom/load.h"
#include "server/cli/command.h"

enum { SLICE_FRAMES = 1024 };

bool movie_read_expect(MovieArguments *arguments, Scope *scope, Error *error) {
    if (!arguments->expect) return true;
    const cJSON *json = command_read_json(arguments->expect, scope, error);
    return json && param_read(&(Param){PARAM_EXPECT("", &arguments->options)},
                              &(ParamValue){json, "--expect", false, scope}, error);
}

static bool blame(const char *path, const Error *cause, Error *error) {
    return FAIL(error, cause->kind == ERROR_INVALID ? ERROR_REFUSED : cause->kind, cause->code, "%s: %s", path,
                cause->detail);
}

Trial *movie_open(const char *path, const VerifyOptions *options, Scope *scope, Error *error) {
    Span file;
    if (!command_read_file(path, &file, scope, error)) return NULL;
    const char *name = strcmp(path, "-") != 0 ? path_last_component(path) : NULL;
    Error cause;
    Trial *trial = trial_open(options, file, name, 0, scope, &cause);
    if (!trial) blame(path, &cause, error);
    return trial;
}

/* A ROM that is a UPS patch's result already is left as it is. */
static bool apply_patch(const char *path, Span *file, Scope *scope, Error *error) {
    Patch patch;
    Ingredients ingredients = {.data = *file, .patch = &patch};
    Prepared prepared;
    Error cause;
    if (!patch_file_read(path, NULL, &patch, scope, error)) return false;
    if (!recipe_prepare(&RECIPE_DEFAULTS, &ingredients, scope, &prepared, &cause)) return blame(path, &cause, error);
    if (prepared.patch.fit != FIT_REVERSED) *file = prepared.rom.file;
    return true;
}

const Cartridge *movie_open_rom(const MovieArguments *arguments, Trial *trial, Scope *scope, Error *error) {
    Span file;
    if (!rom_file_read(arguments->rom, arguments->entry, &file, scope, error)) return NULL;
    if (arguments->patch && !apply_patch(arguments->patch, &file, scope, error)) return NULL;
    Error cause;
    Cartridge *cartridge =
        trial_set_rom(trial, file, &cause) ? cartridge_load_with_bios(file, arguments->fds_bios, &cause) : NULL;
    if (!cartridge) blame(arguments->rom, &cause, error);
    return scope_cartridge(scope, cartridge, error);
}

const Verifier *movie_verify(const Trial *trial, const Cartridge *cartridge, Pace pace, Scope *scope, Error *error) {
    Verifier *verifier = trial_verifier(trial, cartridge, scope, error);
    while (verifier && !verifier_outcome(verifier))
        if (!verifier_run(verifier, SLICE_FRAMES, error) || !pace_report(pace, verifier_progress(verifier), error))
            return NULL;
    return verifier;
}

void movie_write_result(Json *json, const Trial *trial, const Outcome *outcome) {
    report_status(json, "done", 1, outcome->reason);
    report_summary(json, trial, outcome);
    report_details(json, trial, outcome);
}

void movie_print_warnings(const MovieWarnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++) fprintf(stderr, "famid: warning: %s\n", warnings->items[i].detail);
}
