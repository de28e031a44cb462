/* The program's entry, and its list of sub-commands. Each lives in server/commands. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/cli/command.h"

extern const Command SERVE_COMMAND;
extern const Command RUN_COMMAND;
extern const Command INFO_COMMAND;
extern const Command CONVERT_COMMAND;
extern const Command AUDIT_COMMAND;
extern const Command VERIFY_COMMAND;
extern const Command MOVIE_COMMAND;
extern const Command WAV_COMMAND;
extern const Command STORE_COMMAND;
extern const Command OPENAPI_COMMAND;

// clang-format off
static const Command *const COMMANDS[] = {
    &SERVE_COMMAND,
    &RUN_COMMAND,
    &INFO_COMMAND,
    &CONVERT_COMMAND,
    &AUDIT_COMMAND,
    &VERIFY_COMMAND,
    &MOVIE_COMMAND,
    &WAV_COMMAND,
    &STORE_COMMAND,
    &OPENAPI_COMMAND,
    NULL,
};
// clang-format on

static void print_usage(FILE *out) {
    fprintf(out, "usage: famid COMMAND [options]\n\nA headless NES emulator server.\n\ncommands:\n");
    for (size_t i = 0; COMMANDS[i]; i++) fprintf(out, "  %-10s %s\n", COMMANDS[i]->name, COMMANDS[i]->summary);
    fprintf(out, "\nfamid COMMAND --help lists a command's options, and famid --version gives the version.\n");
}

int main(int argc, char **argv) {
    static char help[] = "--help";
    if (argc == 3 && !strcmp(argv[1], "help")) argv[1] = argv[2], argv[2] = help;
    const char *name = argc > 1 ? argv[1] : "";
    if (!strcmp(name, "--version")) return printf("famid %s\n", FAMID_VERSION), EXIT_SUCCESS;
    if (!strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help"))
        return print_usage(stdout), EXIT_SUCCESS;
    for (size_t i = 0; COMMANDS[i]; i++) {
        if (strcmp(name, COMMANDS[i]->name) != 0) continue;
        Scope scope = {0};
        int status = COMMANDS[i]->run(COMMANDS[i], argv + 2, &scope);
        scope_close(&scope);
        return status;
    }
    if (*name) fprintf(stderr, "famid: There is no command \"%s\".\n", name);
    print_usage(stderr);
    return EXIT_WRONG_CALL;
}
