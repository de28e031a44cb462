/* famid info: what the ROM routes say of files that are not stored. */
#include <limits.h>
#include <string.h>

#include "core/formats/rom/archive.h"
#include "server/cli/command.h"
#include "server/cli/dat_files.h"
#include "server/cli/rom_files.h"
#include "server/cli/rom_report.h"

typedef struct {
    Recipe recipe;
    const RomDatabase *database;
    Dats dats;
    Report report;
} Info;

/* For a file that was refused. The refusal stands, unless the database knows the dump or there are several. */
static bool prepare_repaired(const Info *info, const Ingredients *ingredients, Scope *scope, Prepared *prepared,
                             Error *error) {
    Recipe recipe = info->recipe;
    recipe.header = HEADER_DATABASE;
    Error cause;
    if (!info->database || strcmp(error->code, "unknown_board") == 0) return false;
    if (recipe_prepare(&recipe, ingredients, scope, prepared, &cause)) return true;
    if (strcmp(cause.code, "several_roms") == 0) *error = cause;
    return false;
}

static bool describe(const Info *info, const FoundRom *found, RomDescription *description, Scope *scope, Error *error) {
    Ingredients ingredients = {.data = found->data, .database = info->database, .limit = ROM_FILE_LIMIT};
    const char *name = strcmp(found->path, "-") ? path_last_component(found->entry ? found->entry : found->path) : NULL;
    Prepared prepared;
    ingredients.file_name = name;
    bool as_it_is = recipe_prepare(&info->recipe, &ingredients, scope, &prepared, error);
    if (!as_it_is && !prepare_repaired(info, &ingredients, scope, &prepared, error)) return false;
    if (!recipe_result_name(&prepared, &ingredients, name, &name, scope, error)) return false;
    description_init(description, &prepared, name, NULL, info->database);
    description_identify(description, info->dats, info->database);
    if (!as_it_is) {
        rom_warn(&description->warnings, "unusable_header",
                 "The file's header is missing or unusable, but the database knows the dump. This describes the file "
                 "that header=database makes of it.");
    }
    return true;
}

static void list_rom(void *context, const FoundRom *found) {
    Info *info = context;
    Scope scope = {0};
    RomDescription description;
    Error error;
    if (!found->error && describe(info, found, &description, &scope, &error)) {
        report_item(&info->report, found->path, found->entry, &description);
    } else {
        report_refusal(&info->report, found->path, found->entry, found->error ? found->error : &error);
    }
    scope_close(&scope);
}

static int run_info(const Command *command, char **args, Scope *scope) {
    Info info = {.recipe = RECIPE_DEFAULTS};
    ReportFlags style = {0};
    bool list = false, coverage = false;
    const Param flags[] = {
        {PARAM_ROMDB(&info.database)},
        {PARAM_DATS(&info.dats)},
        {PARAM_TEXT("entry", &info.recipe.entry), .placeholder = "NAME", .help = "Which file to take from an archive."},
        {PARAM_BOOL("list", &list), .help = "Print a list, even of one file."},
        {PARAM_BOOL("coverage", &coverage), .help = "Take no file, and count the dumps in --romdb that famid runs."},
        REPORT_PARAMS(&style),
        {0},
    };
    int files = command_parse(command, args, flags, scope);
    if (files > 1) list = true;
    info.report = report_start(style);
    Error error;
    if (coverage && (files || list || info.recipe.entry || !info.database)) {
        error_format(&error, ERROR_INVALID, "invalid_value", "--coverage needs --romdb, and takes no file.");
        return command_fail(&error);
    }
    if (coverage) return report_coverage(&info.report, info.database);
    if (!files) {
        error_format(&error, ERROR_INVALID, "missing_field", "famid info needs %s.", command->operands);
        return command_fail(&error);
    }
    if (!list && !is_folder(args[0])) {
        FoundRom found = {.path = args[0]};
        RomDescription description;
        if (command_read_file(found.path, &found.data, scope, &error) &&
            describe(&info, &found, &description, scope, &error)) {
            return report_one(&info.report, &description);
        }
        bool several = strcmp(error.code, "several_roms") == 0 && !info.recipe.entry && strcmp(found.path, "-") != 0;
        if (!several) return report_failure(&info.report, &error);
    } else if (info.recipe.entry) {
        error_format(&error, ERROR_INVALID, "invalid_value", "--entry goes with one archive, not with a list.");
        return command_fail(&error);
    }
    for (; *args; args++) rom_files_walk(*args, SOURCE_NES, (KnownDumps){.database = info.database}, list_rom, &info);
    return report_end(&info.report);
}

const Command INFO_COMMAND = {"info",   "FILE...", "Describe ROMs, and those in archives and folders.",
                              run_info, 0,         INT_MAX};
