#include "server/cli/verify_many.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/work/parallel.h"
#include "core/formats/movie/checksum.h"
#include "core/formats/movie/lines.h"
#include "core/formats/rom/archive.h"
#include "server/cli/command.h"
#include "server/cli/listing.h"
#include "server/cli/progress.h"

typedef enum { PLAYED = VERDICT_PLAYED, VERIFIED = VERDICT_VERIFIED, FAILED = VERDICT_FAILED, REFUSED, ENDS } End;
static const char *const END_NAMES[ENDS] = {"played", "verified", "failed", "refused"};

typedef struct {
    struct Batch *batch;
    const char *path, *rom, *entry;
    char checksum[CHECKSUM_TEXT_SIZE];
    bool is_r08;
    RomFit fit;
    double progress;

    End end;
    bool wrong_rom, warned;
    Bytes result, line; /* as JSON, and for the table */
} Job;

typedef struct Batch {
    const MovieArguments *arguments;
    Scope *scope;
    Bytes *list; /* of Job */
    Job *jobs;
    size_t count;
    pthread_mutex_t mutex; /* for the progress */
    double progress;
} Batch;

static const char *keep(Batch *batch, const char *text) {
    const char *copy = text ? scope_copy(batch->scope, text, strlen(text), NULL) : NULL;
    batch->list->failed |= text && !copy;
    return copy;
}

static void refuse(Job *job, const Error *error) {
    Json json = {.out = &job->result};
    json_object(&json, NULL);
    json_text(&json, "path", job->path);
    json_text(&json, "status", "refused");
    json_text(&json, "code", error->code);
    json_text(&json, "reason", error->detail);
    json_end(&json);
    bytes_printf(&job->line, "%s", error->detail);
    job->end = REFUSED;
}

static bool is_named_as_archive(const char *path) {
    return path_has_ending(path, ".zip") || path_has_ending(path, ".7z");
}

static bool may_be_movie(const char *path) {
    return is_named_as_movie(path) || is_named_as_archive(path);
}

/* Reads the movie for its checksum. In a folder, an archive with no movie is most likely a ROM. */
static void add_movie(Batch *batch, const char *path, bool in_folder, const Error *unreadable) {
    Job job = {.batch = batch, .path = keep(batch, path)};
    VerifyOptions options = batch->arguments->options;
    options.feeding = (Feeding){0}; /* which only an R08 takes */
    Scope scope = {0};
    Error error;
    const Trial *trial = unreadable ? NULL : movie_open(path, &options, &scope, &error);
    if (trial) {
        memcpy(job.checksum, trial->movie.checksum, sizeof job.checksum);
        job.is_r08 = trial->movie.timing == ROW_PER_STROBE;
    }
    scope_close(&scope);
    if (unreadable) error = *unreadable;
    if (!trial && in_folder && strcmp(error.code, "no_movie_in_archive") == 0) return;
    if (!trial) refuse(&job, &error);
    bytes_append(batch->list, &job, sizeof job);
}

static void take_found(void *batch, const FoundRom *found) {
    add_movie(batch, found->path, true, found->error);
}

static bool have_one_name(const char *movie, const char *rom) {
    const char *a = path_last_component(movie), *b = path_last_component(rom), *dot = strrchr(a, '.');
    size_t length = dot ? (size_t)(dot - a) + 1 : 0;
    return length && strncasecmp(a, b, length) == 0 && !strchr(b + length, '.');
}

static void offer_rom(void *context, const FoundRom *found) {
    Batch *batch = context;
    Rom rom;
    if (found->error || !rom_parse(&rom, found->data, NULL)) return;
    RomChecksums lists[CHECKSUM_SHA1 / CHECKSUM_CRC32 + 1] = {0}; /* by their kind, each when it is first needed */
    for (Job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        size_t kind = strlen(job->checksum);
        RomChecksums *list = &lists[kind / CHECKSUM_CRC32];
        if (job->end == REFUSED || job->fit == FIT_SAME_FILE) continue;
        if (kind && !list->count) checksum_list(&rom, kind, list);
        RomFit fit = checksum_fit(job->checksum, list, cartridge_supported(&rom.header, NULL));
        bool by_name = !kind && have_one_name(job->path, found->entry ? found->entry : found->path);
        if (by_name) fit = FIT_SAME_FILE;
        if (fit <= job->fit) continue;
        job->fit = fit;
        job->rom = keep(batch, found->path);
        job->entry = keep(batch, found->entry);
    }
}

static void find_roms(Batch *batch) {
    const MovieArguments *arguments = batch->arguments;
    bool folder = is_folder(arguments->rom);
    if (folder) rom_files_walk(arguments->rom, SOURCE_NES, (KnownDumps){0}, offer_rom, batch);
    for (Job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        if (!folder) {
            job->rom = arguments->rom;
            job->entry = arguments->entry;
        }
        if (job->rom || job->end == REFUSED) continue;
        Error error;
        if (*job->checksum) {
            error_format(&error, ERROR_REFUSED, "rom_mismatch", "No ROM in %s has the movie's checksum, %s.",
                         arguments->rom, job->checksum);
        } else {
            error_format(&error, ERROR_REFUSED, "rom_required",
                         "The movie has no checksum, and no ROM in %s has the same name.", arguments->rom);
        }
        refuse(job, &error);
    }
}

static bool advance(void *context, double progress, Error *error) {
    (void)error;
    Job *job = context;
    Batch *batch = job->batch;
    pthread_mutex_lock(&batch->mutex);
    batch->progress += progress - job->progress;
    job->progress = progress;
    progress_show("playing", batch->progress / (double)batch->count);
    pthread_mutex_unlock(&batch->mutex);
    return true;
}

static void list_warnings(Job *job, const MovieWarnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++) bytes_printf(&job->line, " %s", warnings->items[i].code);
    job->warned |= warnings->count > 0;
}

static void keep_result(Job *job, const Trial *trial, const Outcome *outcome) {
    Json json = {.out = &job->result};
    json_object(&json, NULL);
    json_text(&json, "path", job->path);
    json_text(&json, "rom_path", job->rom);
    movie_write_result(&json, trial, outcome);
    json_end(&json);
    job->end = (End)outcome->verdict;
    job->wrong_rom = trial_has_wrong_rom(trial);
    bytes_printf(&job->line, "%llu frames.", (unsigned long long)outcome->frames);
    if (job->end == FAILED) bytes_printf(&job->line, " %s", outcome->reason);
    list_warnings(job, &trial->movie.warnings);
    list_warnings(job, &outcome->warnings);
}

static void play(void *context, size_t index) {
    Batch *batch = context;
    Job *job = &batch->jobs[index];
    MovieArguments arguments = *batch->arguments;
    arguments.rom = job->rom;
    arguments.entry = job->entry;
    if (!job->is_r08) arguments.options.feeding = (Feeding){0};
    if (job->end != REFUSED) {
        Scope scope = {0};
        Error error;
        Trial *trial = movie_open(job->path, &arguments.options, &scope, &error);
        const Cartridge *cartridge = trial ? movie_open_rom(&arguments, trial, &scope, &error) : NULL;
        const Verifier *run = cartridge ? movie_verify(trial, cartridge, (Pace){advance, job}, &scope, &error) : NULL;
        if (run) {
            keep_result(job, trial, verifier_outcome(run));
        } else {
            refuse(job, &error);
        }
        scope_close(&scope);
    }
    advance(job, 1, NULL);
}

typedef struct {
    size_t ends[ENDS], wrong_rom, warned;
} Tally;

static void print_table(const Batch *batch, const Tally *tally) {
    for (const Job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        printf("%-10s", job->wrong_rom && job->end != FAILED ? "WRONG ROM" : END_NAMES[job->end]);
        listing_print_text(job->path);
        printf("  ");
        listing_print_text(job->line.size ? (const char *)job->line.data : "");
        printf("\n");
    }
    printf(
        "\n%zu movies: %zu verified, %zu played, %zu failed, %zu refused. %zu with warnings, %zu on the wrong ROM.\n",
        batch->count, tally->ends[VERIFIED], tally->ends[PLAYED], tally->ends[FAILED], tally->ends[REFUSED],
        tally->warned, tally->wrong_rom);
}

static bool print_json(const Batch *batch, const Tally *tally, Error *error) {
    Json json = {.out = &(Bytes){0}};
    json_object(&json, NULL);
    json_object(&json, "summary");
    json_uint(&json, "movies", batch->count);
    for (End end = 0; end < ENDS; end++) json_uint(&json, END_NAMES[end], tally->ends[end]);
    json_uint(&json, "with_warnings", tally->warned);
    json_uint(&json, "wrong_rom", tally->wrong_rom);
    json_end(&json);
    json_array(&json, "items");
    for (const Job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        json_raw(&json, NULL, bytes_span(&job->result));
        json.out->failed |= job->result.failed;
    }
    json_finish(&json);
    return command_write_bytes("-", json.out, error);
}

static bool run_batch(Batch *batch, unsigned threads, ReportFlags style, Tally *tally, Error *error) {
    if (!batch->count) return FAIL(error, ERROR_REFUSED, "no_movies", "There are no movies in there.");
    find_roms(batch);
    if (batch->list->failed) return error_no_memory(error);
    Parallel *parallel = parallel_new(threads, error);
    if (!parallel) return false;
    parallel_for(parallel, batch->count, play, batch);
    parallel_free(parallel);
    progress_end();
    for (const Job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        tally->ends[job->end]++;
        tally->wrong_rom += job->wrong_rom;
        tally->warned += job->warned;
    }
    if (!report_start(style).table) return print_json(batch, tally, error);
    print_table(batch, tally);
    return true;
}

int verify_many(char **paths, const MovieArguments *arguments, unsigned threads, ReportFlags style, Scope *scope) {
    if (arguments->patch && is_folder(arguments->rom)) {
        Error wrong;
        error_format(&wrong, ERROR_INVALID, "invalid_value", "--patch goes with one ROM, not with a folder of them.");
        return command_fail(&wrong);
    }
    Error error;
    Batch batch = {arguments, scope, scope_bytes(scope, &error), .mutex = PTHREAD_MUTEX_INITIALIZER};
    if (!batch.list) return command_fail(&error);
    for (; *paths; paths++) {
        if (is_folder(*paths)) {
            folder_walk(*paths, may_be_movie, take_found, &batch);
        } else {
            add_movie(&batch, *paths, false, NULL);
        }
    }
    batch.jobs = (Job *)(void *)batch.list->data;
    batch.count = batch.list->size / sizeof(Job);
    Tally tally = {0};
    bool ok = run_batch(&batch, threads, style, &tally, &error);
    for (size_t i = 0; i < batch.count; i++) {
        bytes_free(&batch.jobs[i].result);
        bytes_free(&batch.jobs[i].line);
    }
    if (!ok) return command_fail(&error);
    return tally.ends[FAILED] || tally.ends[REFUSED] ? EXIT_REFUSED : EXIT_SUCCESS;
}
