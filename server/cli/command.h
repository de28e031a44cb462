/* What a sub-command is, and how it reads its arguments. main.c lists them.
 *
 *     static int count(const Command *command, char **args, Scope *scope) {
 *         int64_t limit = 10;
 *         const Param flags[] = {{PARAM_INT("limit", &limit, 1, 99), .placeholder = "N", .help = "..."}, {0}};
 *         int operands = command_parse(command, args, flags, scope);
 *         ...
 *     }
 *     const Command COUNT_COMMAND = {"count", "FILE...", "Count things.", count, 1, INT_MAX};
 */
#pragma once

#include "api/json/params.h"

/* EXIT_SUCCESS is the third. */
enum { EXIT_REFUSED = 1, EXIT_WRONG_CALL = 2 };

typedef struct Command {
    const char *name, *operands, *summary;
    /* `args` are those after the name, ending with NULL. The scope closes when this has returned the exit status. */
    int (*run)(const struct Command *command, char **args, Scope *scope);
    int min_operands, max_operands;
} Command;

/* Reads `--name value`, `--name=value` and, for a flag with no placeholder, `--name`. Moves the operands to the front
 * of `args`, ends them with NULL, and returns their number. Ends the process for --help, a wrong call or a bad file.
 *
 * The manual page and the shells' completions read --list-options, which also ends it: a line for each flag, with tabs
 * between its name, placeholder, choices and help. The placeholders F, F.ext, ROM and DIR complete as paths. */
int command_parse(const Command *command, char **args, const Param *flags, Scope *scope);

/* Runs the one of `commands` that the first argument names, for a command such as `famid movie` that has commands of
 * its own. Their names are in full, as in "movie info", and the list ends with NULL. */
int command_choose(const Command *group, const Command *const *commands, char **args, Scope *scope);

/* Prints the error on standard error, and returns EXIT_WRONG_CALL for ERROR_INVALID, or else EXIT_REFUSED. */
int command_fail(const Error *error);

/* Reads a whole file, or standard input for "-". It lasts until the scope closes, and a zero byte follows it. */
bool command_read_file(const char *path, Span *contents, Scope *scope, Error *error);

/* A flag's value that is JSON itself, or the name of a file with it. */
const cJSON *command_read_json(const char *value, Scope *scope, Error *error);

/* Writes a whole file, or standard output for "-". A failure leaves an older file of that name as it was. */
bool command_write_file(const char *path, Span contents, Error *error);

/* The same from a Bytes, which is left empty. */
bool command_write_bytes(const char *path, Bytes *bytes, Error *error);

/* Whether the path, which may be NULL, is "-". */
bool is_standard_output(const char *path);

/* Fails if writing `output` would replace `original`. Either may be NULL. */
bool command_refuse_overwrite(const char *original, const char *output, Error *error);
