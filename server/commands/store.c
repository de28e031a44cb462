/* famid store: backing up, restoring and salvaging a data folder. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "api/store/backup.h"
#include "server/cli/command.h"
#include "server/process/host.h"

static bool backup(const char *folder, const char *file, Bytes *report, Error *error) {
    (void)report;
    return store_backup(folder, file, error);
}

static const struct {
    const char *name, *failure;
    bool (*run)(const char *folder, const char *file, Bytes *report, Error *error);
} ACTIONS[] = {
    {"backup", "was not backed up", backup},
    {"restore", "was not restored", store_restore},
    {"salvage", "was not salvaged", store_salvage},
};

static bool run_action(const char *name, const char *folder, const char *file, Bytes *report, Error *error) {
    for (size_t i = 0; i < COUNT_OF(ACTIONS); i++) {
        if (strcmp(name, ACTIONS[i].name) != 0) continue;
        Error cause;
        return ACTIONS[i].run(folder, file, report, &cause) ||
               FAIL(error, cause.kind, cause.code, "The data folder %s %s. %s", folder, ACTIONS[i].failure,
                    cause.detail);
    }
    return FAIL(error, ERROR_INVALID, "invalid_value", "famid store takes backup, restore or salvage, not \"%s\".",
                name);
}

static int store(const Command *command, char **args, Scope *scope) {
    const char *folder = NULL;
    const Param flags[] = {
        {PARAM_TEXT("data", &folder), .placeholder = "DIR",
         .help = "Where the store is. Default: $XDG_DATA_HOME/famid, or ~/.local/share/famid."},
        {0},
    };
    command_parse(command, args, flags, scope);
    signal(SIGXFSZ, SIG_IGN);
    Error error;
    Bytes *report = scope_bytes(scope, &error);
    bool ok = report && (folder || (folder = host_data_folder(scope, &error))) &&
              run_action(args[0], folder, args[1], report, &error) && command_write_bytes("-", report, &error);
    return ok ? EXIT_SUCCESS : command_fail(&error);
}

const Command STORE_COMMAND = {
    "store", "backup|restore|salvage FILE", "Back the store up, restore a backup, or rescue a damaged store.", store, 2,
    2};
