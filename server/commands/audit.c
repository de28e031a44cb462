/* famid audit: checks files against DAT lists, and writes repaired copies under the lists' names. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "api/games/audit.h"
#include "core/formats/rom/archive.h"
#include "core/formats/rom/text.h"
#include "server/cli/command.h"
#include "server/cli/dat_files.h"
#include "server/cli/rom_files.h"
#include "server/cli/rom_report.h"

typedef struct {
    Audit *audit;
    const char *folder; /* to export to, or NULL */
    bool table, lists_missing;
    Json json;
    size_t exported, failures;
} Job;

static void report_line(void *context, const AuditLine *line) {
    Job *job = context;
    if (!job->table) {
        audit_write_line(line, &job->json);
        return;
    }
    if (line->status == DUMP_MISSING && !job->lists_missing) return;
    Bytes text = {0}, legible = {0};
    bytes_printf(&text, "%-14s%s%s%s", DUMP_STATUS_NAMES[line->status], line->file ? line->file : "",
                 line->file && line->entry ? " = " : "", line->entry ? line->entry->name : "");
    if (line->status == DUMP_WRONG_HEADER && !line->repairable)
        bytes_printf(&text, ", but its right header is not known");
    append_legible(&legible, bytes_span(&text));
    if (legible.size) puts((const char *)legible.data);
    bytes_free(&text);
    bytes_free(&legible);
}

static bool make_folders(char *path, Error *error) {
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = 0;
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            return FAIL(error, ERROR_REFUSED, "file_failed", "Cannot make %s: %s.", path, strerror(errno));
        *slash = '/';
    }
    return true;
}

/* No file is ever replaced, since it may be an original. */
static bool export_file(Job *job, const GameMatch *match, const FoundRom *found, Scope *scope, Error *error) {
    Bytes *name = scope_bytes(scope, error), *contents = scope_bytes(scope, error), *path = scope_bytes(scope, error);
    const char *own_name = path_last_component(found->entry ? found->entry : found->path);
    if (!name || !contents || !path) return false;
    if (!audit_export(job->audit, match, found->data, own_name, name, contents, error)) return false;
    if (!name->size) return true;
    bytes_printf(path, "%s/%s", job->folder, (const char *)name->data);
    if (path->failed) return error_no_memory(error);
    char *target = (char *)path->data;
    struct stat status;
    Span there;
    if (lstat(target, &status) != 0) {
        if (!make_folders(target, error) || !command_write_file(target, bytes_span(contents), error)) return false;
    } else if (!S_ISREG(status.st_mode) || !command_read_file(target, &there, scope, error) ||
               there.size != contents->size || (there.size && memcmp(there.data, contents->data, there.size) != 0)) {
        return FAIL(error, ERROR_REFUSED, "file_failed", "%s exists with other contents, and was left as it is.",
                    target);
    }
    job->exported++;
    return true;
}

static bool audit_found(Job *job, const FoundRom *found, Scope *scope, Error *error) {
    Bytes *place = scope_bytes(scope, error);
    if (!place) return false;
    bytes_printf(place, "%s%s%s", found->path, found->entry ? "/" : "", found->entry ? found->entry : "");
    GameMatch match = audit_file(job->audit, found->data);
    AuditLine line = audit_line(&match, NULL, (const char *)place->data);
    report_line(job, &line);
    return !job->folder || export_file(job, &match, found, scope, error);
}

static void print_note(const FoundRom *found, const char *note) {
    Bytes text = {0}, legible = {0};
    bytes_printf(&text, "%s%s%s: %s", found->path, found->entry ? "/" : "", found->entry ? found->entry : "", note);
    append_legible(&legible, bytes_span(&text));
    if (legible.size) fprintf(stderr, "famid: %s\n", (const char *)legible.data);
    bytes_free(&text);
    bytes_free(&legible);
}

static void visit(void *context, const FoundRom *found) {
    Job *job = context;
    Scope scope = {0};
    Error error;
    if (found->error) {
        print_note(found, found->error->detail);
        job->failures++;
    } else if (!found->entry && is_archive(found->data)) {
        print_note(found, "The archive holds no ROM.");
    } else if (!audit_found(job, found, &scope, &error)) {
        command_fail(&error);
        job->failures++;
    }
    scope_close(&scope);
}

static void print_totals(const Job *job) {
    const size_t *counts = job->audit->counts;
    printf("\n%zu verified, %zu with a wrong header, %zu bad, %zu unknown, %zu missing%s\n", counts[DUMP_VERIFIED],
           counts[DUMP_WRONG_HEADER], counts[DUMP_BAD], counts[DUMP_UNKNOWN], counts[DUMP_MISSING],
           counts[DUMP_MISSING] && !job->lists_missing ? " (--missing lists them)" : "");
    if (job->folder) printf("%zu exported to %s\n", job->exported, job->folder);
}

static int run_audit(const Command *command, char **args, Scope *scope) {
    Job job = {0};
    Dats dats = {0};
    const RomDatabase *database = NULL;
    ReportFlags style = {0};
    const Param flags[] = {
        {PARAM_DATS(&dats), .required = true},
        {PARAM_ROMDB(&database)},
        {PARAM_TEXT("export", &job.folder), .placeholder = "DIR",
         .help = "Write each file there, repaired and under the list's name. No file is ever replaced."},
        {PARAM_BOOL("missing", &job.lists_missing), .help = "List the missing dumps in the table too."},
        REPORT_PARAMS(&style),
        {0},
    };
    command_parse(command, args, flags, scope);
    Error error;
    if (job.folder && !*job.folder) {
        error_format(&error, ERROR_INVALID, "invalid_value", "--export needs a folder's name.");
        return command_fail(&error);
    }
    job.table = report_start(style).table;
    if (!(job.audit = audit_new(dats, database, scope, &error)) || !(job.json.out = scope_bytes(scope, &error)))
        return command_fail(&error);
    json_object(&job.json, NULL);
    json_array(&job.json, "items");
    for (; *args; args++) rom_files_walk(*args, SOURCE_NES, (KnownDumps){database, dats}, visit, &job);
    audit_missing(job.audit, report_line, &job);
    json_end(&job.json);
    audit_write_counts(job.audit, &job.json);
    json_finish(&job.json);
    if (job.table) {
        print_totals(&job);
    } else if (!command_write_bytes("-", job.json.out, &error)) {
        return command_fail(&error);
    }
    return job.failures ? EXIT_REFUSED : EXIT_SUCCESS;
}

const Command AUDIT_COMMAND = {
    "audit", "FILE...", "Check ROMs against DAT lists, and export them repaired and renamed.", run_audit, 1, INT_MAX};
