/* famid convert: a repaired or converted copy of a ROM, or of every ROM in a folder. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/formats/rom/archive.h"
#include "server/cli/command.h"
#include "server/cli/dat_files.h"
#include "server/cli/rom_files.h"
#include "server/cli/rom_report.h"

typedef struct {
    Recipe recipe;
    const RomDatabase *database;
    Dats dats;
    const char *input, *chr, *output, *patch, *patch_entry;
    bool force;
    Bytes *written; /* the FileId of each output so far */
    Report report;
} Conversion;

typedef struct {
    dev_t device;
    ino_t inode;
} FileId;

static bool has_written(const Conversion *job, const struct stat *file) {
    const FileId *ids = (const FileId *)job->written->data;
    for (size_t i = 0; i < job->written->size / sizeof *ids; i++) {
        if (ids[i].device == file->st_dev && ids[i].inode == file->st_ino) return true;
    }
    return false;
}

static bool may_write(const Conversion *job, const char *input, const char *output, Error *error) {
    struct stat old;
    if (!strcmp(output, "-") || stat(output, &old) != 0 || !S_ISREG(old.st_mode)) return true;
    if (!command_refuse_overwrite(input, output, error) || !command_refuse_overwrite(job->chr, output, error) ||
        !command_refuse_overwrite(job->patch, output, error)) {
        return false;
    }
    if (has_written(job, &old)) {
        return FAIL(error, ERROR_REFUSED, "file_exists",
                    "%s has just been made from another ROM of the same name. Convert this one by itself.", output);
    }
    return job->force || !old.st_size ||
           FAIL(error, ERROR_REFUSED, "file_exists", "%s exists. --force replaces it.", output);
}

static bool deliver(const Conversion *job, const char *input, const Prepared *prepared, const char *output,
                    RomDescription *description, Error *error) {
    description_init(description, prepared, path_last_component(output), NULL, job->database);
    description_identify(description, job->dats, job->database);
    if (!may_write(job, input, output, error) ||
        !command_write_file(output, recipe_output(&job->recipe, prepared), error)) {
        return false;
    }
    struct stat file;
    if (stat(output, &file) == 0) bytes_append(job->written, &(FileId){file.st_dev, file.st_ino}, sizeof(FileId));
    return true;
}

/* PasoFami keeps GAME.CHR beside GAME.PRG. */
static const char *sibling_chr(const char *prg, Scope *scope, Error *error) {
    char *path = path_has_ending(prg, ".prg") ? scope_copy(scope, prg, strlen(prg), error) : NULL;
    static const char *const ENDINGS[] = {"chr", "CHR", "Chr"};
    for (size_t i = 0; path && i < COUNT_OF(ENDINGS); i++) {
        memcpy(path + strlen(prg) - 3, ENDINGS[i], 4);
        if (stat(path, &(struct stat){0}) == 0) return path;
    }
    return NULL;
}

static int convert_file(Conversion *job, Scope *scope) {
    Ingredients ingredients = {.database = job->database, .limit = ROM_FILE_LIMIT, .file_name = job->input};
    Patch patch;
    if (job->patch) ingredients.patch = &patch;
    Prepared prepared;
    RomDescription description;
    Error error;
    if (job->chr && job->recipe.format == SOURCE_NES) job->recipe.format = SOURCE_PASOFAMI;
    if (!job->chr && job->recipe.format == SOURCE_PASOFAMI) job->chr = sibling_chr(job->input, scope, &error);
    bool done = command_read_file(job->input, &ingredients.data, scope, &error) &&
                (!job->chr || command_read_file(job->chr, &ingredients.chr, scope, &error)) &&
                (!job->patch || patch_file_read(job->patch, job->patch_entry, &patch, scope, &error)) &&
                recipe_prepare(&job->recipe, &ingredients, scope, &prepared, &error) &&
                deliver(job, job->input, &prepared, job->output, &description, &error);
    if (!strcmp(job->output, "-")) return done ? EXIT_SUCCESS : command_fail(&error);
    return done ? report_one(&job->report, &description) : report_failure(&job->report, &error);
}

static bool make_folders(char *path, Error *error) {
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        bool made = mkdir(path, 0777) == 0 || errno == EEXIST ||
                    FAIL(error, ERROR_REFUSED, "file_failed", "Cannot make %s: %s.", path, strerror(errno));
        *slash = '/';
        if (!made) return false;
    }
    return true;
}

/* A ROM from an archive lands beside where the archive would, under the last component of its name alone. */
static char *place_for(const Conversion *job, const FoundRom *found, const Rom *rom, Scope *scope, Error *error) {
    const char *slash = strrchr(found->relative, '/'), *file = slash ? slash + 1 : found->relative;
    const char *name =
        recipe_output_name(&job->recipe, rom, found->entry ? path_last_component(found->entry) : file, scope, error);
    Bytes *path = name ? scope_bytes(scope, error) : NULL;
    if (!path) return NULL;
    bytes_printf(path, "%s/%.*s%s", job->output, (int)(file - found->relative), found->relative, name);
    return path->failed ? (error_no_memory(error), NULL) : (char *)path->data;
}

static void convert_found(void *context, const FoundRom *found) {
    Conversion *job = context;
    Ingredients ingredients = {.data = found->data, .database = job->database, .limit = ROM_FILE_LIMIT};
    Scope scope = {0};
    Prepared prepared;
    RomDescription description;
    Error error;
    const char *chr = job->recipe.format == SOURCE_PASOFAMI ? sibling_chr(found->path, &scope, &error) : NULL;
    bool ready = !found->error && (!chr || command_read_file(chr, &ingredients.chr, &scope, &error)) &&
                 recipe_prepare(&job->recipe, &ingredients, &scope, &prepared, &error);
    char *output = ready ? place_for(job, found, &prepared.rom, &scope, &error) : NULL;
    if (output && make_folders(output, &error) && deliver(job, found->path, &prepared, output, &description, &error)) {
        report_item(&job->report, output, NULL, &description);
    } else {
        report_refusal(&job->report, found->path, found->entry, found->error ? found->error : &error);
    }
    scope_close(&scope);
}

/* Whether the path, which need not exist yet, is the folder or lies below it. */
static bool lies_within(const char *path, const char *folder) {
    char at[PATH_MAX], real[PATH_MAX], root[PATH_MAX];
    snprintf(at, sizeof at, "%s%s", *path == '/' ? "/" : "./", path);
    for (char *slash; !realpath(at, real); slash[slash == at] = 0) {
        if (!(slash = strrchr(at, '/')) || !strcmp(at, "/")) return false;
    }
    if (!realpath(folder, root)) return false;
    size_t length = strcmp(root, "/") ? strlen(root) : 0;
    return !strncmp(real, root, length) && (!real[length] || real[length] == '/');
}

static bool check_call(const Conversion *job, bool twice, Error *error) {
    if (twice || !job->output || !*job->output) {
        return FAIL(error, ERROR_INVALID, "missing_field", "Name one OUTPUT, after the input or with --output.");
    }
    const PatchOptions *patching = &job->recipe.patching;
    if (!job->patch && (job->patch_entry || patching->base != BASE_AUTO || patching->ignore_checksum)) {
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "--patch-entry, --patch-base and --ignore-checksum go with --patch.");
    }
    if (!is_folder(job->input)) return true;
    if (job->chr || job->patch || job->recipe.entry || !strcmp(job->output, "-")) {
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "--chr, --patch, --entry and \"-\" go with one file, not a folder.");
    }
    return !(lies_within(job->output, job->input) || lies_within(job->input, job->output)) ||
           FAIL(error, ERROR_INVALID, "invalid_value",
                "Neither folder may lie within the other, since the originals are never changed.");
}

/* A command line spells prg_rom as --prg-rom. */
static bool hyphenate(Param *flags, Scope *scope, Error *error) {
    for (; flags->name; flags++) {
        char *name = scope_copy(scope, flags->name, strlen(flags->name), error);
        if (!name) return false;
        for (char *at = name; (at = strchr(at, '_'));) *at = '-';
        flags->name = name;
    }
    return true;
}

static int run_convert(const Command *command, char **args, Scope *scope) {
    Conversion job = {.recipe = RECIPE_DEFAULTS};
    ReportFlags style = {0};
    const Param own[] = {
        {PARAM_TEXT("output", &job.output), .placeholder = "F", .help = "The same as OUTPUT; - is standard output."},
        {PARAM_BOOL("force", &job.force), .help = "Replace an output that exists."},
        {PARAM_ROMDB(&job.database)},
        {PARAM_DATS(&job.dats)},
        {PARAM_TEXT("chr", &job.chr), .placeholder = "F",
         .help = "PasoFami's CHR file. Default: the one beside the PRG."},
        {PARAM_TEXT("patch", &job.patch), .placeholder = "F", .help = "An IPS, BPS or UPS patch to apply first."},
        {PARAM_TEXT("patch_entry", &job.patch_entry), .placeholder = "NAME",
         .help = "Which patch to take, if --patch is an archive of several."},
        PATCH_PARAMS(&job.recipe.patching),
        REPORT_PARAMS(&style),
        {0},
    };
    Param flags[RECIPE_MAX_PARAMS];
    recipe_params(&job.recipe, own, flags);
    Error error;
    if (!(job.written = scope_bytes(scope, &error)) || !hyphenate(flags, scope, &error)) return command_fail(&error);
    bool second = command_parse(command, args, flags, scope) == 2, twice = second && job.output;
    job.input = args[0];
    if (second) job.output = args[1];
    job.report = report_start(style);
    if (!check_call(&job, twice, &error)) return command_fail(&error);
    if (!is_folder(job.input)) return convert_file(&job, scope);
    rom_files_walk(job.input, job.recipe.format, (KnownDumps){.database = job.database}, convert_found, &job);
    return report_end(&job.report);
}

const Command CONVERT_COMMAND = {"convert",
                                 "INPUT OUTPUT",
                                 "Write a repaired, patched or converted copy of a ROM, or of a folder of them.",
                                 run_convert,
                                 1,
                                 2};
