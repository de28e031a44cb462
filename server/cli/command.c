#include "server/cli/command.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file on the command line is the user's own, so this only keeps /dev/zero from filling the memory. */
#define FILE_MAX ((size_t)1 << 30)

static void print_help(const Command *command, const Param *flags) {
    printf("usage: famid %s%s%s%s\n\n%s\n", command->name, *command->operands ? " " : "", command->operands,
           flags->name ? " [options]" : "", command->summary);
    if (flags->name) printf("\noptions:\n");
    for (; flags->name; flags++) {
        char left[80];
        snprintf(left, sizeof left, "--%s %s", flags->name, flags->placeholder ? flags->placeholder : "");
        printf("  %-30s %s\n", left, flags->help ? flags->help : "");
    }
}

static void list_options(const Param *flags) {
    for (; flags->name; flags++) {
        printf("--%s\t%s\t", flags->name, flags->placeholder ? flags->placeholder : "");
        for (size_t i = 0; param_choice_name(flags, i); i++) printf("%s%s", i ? " " : "", param_choice_name(flags, i));
        printf("\t%s\n", flags->help ? flags->help : "");
    }
}

static const Param *find_flag(const Param *flags, const char *arg) {
    if (strncmp(arg, "--", 2) != 0) return NULL;
    size_t length = strcspn(arg + 2, "=");
    for (; flags->name; flags++)
        if (strlen(flags->name) == length && !strncmp(flags->name, arg + 2, length)) return flags;
    return NULL;
}

/* Leaves `*args` at the last argument that it took. */
static bool read_flag(char ***args, const Param *flags, uint64_t *seen, Scope *scope, Error *error) {
    char *arg = **args, *text = strchr(arg, '='), name[PARAM_NAME_SIZE];
    const Param *flag = find_flag(flags, arg);
    if (!flag)
        return FAIL(error, ERROR_INVALID, "unknown_field", "There is no option %.*s.", (int)strcspn(arg, "="), arg);
    snprintf(name, sizeof name, "--%s", flag->name);
    uint64_t bit = (uint64_t)1 << (flag - flags);
    if (*seen & bit && !flag->repeats) return FAIL(error, ERROR_INVALID, "duplicate_field", "%s is given twice.", name);
    *seen |= bit;
    text = text ? text + 1 : flag->placeholder ? *++*args : "true";
    if (!text) return FAIL(error, ERROR_INVALID, "missing_field", "%s needs a value: %s.", name, flag->placeholder);
    return param_read(flag, &(ParamValue){&(cJSON){.type = cJSON_String, .valuestring = text}, name, true, scope},
                      error);
}

static bool parse(const Command *command, char **args, const Param *flags, int *count, Scope *scope, Error *error) {
    uint64_t seen = 0;
    bool flags_ended = false;
    for (char **at = args; *at; at++) {
        if (flags_ended || (*at)[0] != '-' || !(*at)[1]) {
            args[(*count)++] = *at;
        } else if (!strcmp(*at, "--")) {
            flags_ended = true;
        } else if (!strcmp(*at, "--help") || !strcmp(*at, "-h")) {
            print_help(command, flags);
            exit(EXIT_SUCCESS);
        } else if (!strcmp(*at, "--list-options")) {
            list_options(flags);
            exit(EXIT_SUCCESS);
        } else if (!read_flag(&at, flags, &seen, scope, error)) {
            return false;
        }
    }
    args[*count] = NULL;
    if (*count < command->min_operands)
        return FAIL(error, ERROR_INVALID, "missing_field", "famid %s needs %s.", command->name, command->operands);
    if (*count > command->max_operands)
        return FAIL(error, ERROR_INVALID, "unknown_field", "\"%s\" is one argument too many.",
                    args[command->max_operands]);
    for (size_t i = 0; flags[i].name; i++)
        if (flags[i].required && !(seen >> i & 1))
            return FAIL(error, ERROR_INVALID, "missing_field", "--%s is required.", flags[i].name);
    return true;
}

int command_parse(const Command *command, char **args, const Param *flags, Scope *scope) {
    Error error;
    int count = 0;
    Param room[PARAM_MAX_ROWS + 1];
    if (parse(command, args, params_expand(flags, room), &count, scope, &error)) return count;
    if (error.kind != ERROR_INVALID) exit(command_fail(&error)); /* a flag's file was refused */
    fprintf(stderr, "famid: %s\nSee: famid %s --help\n", error.detail, command->name);
    exit(EXIT_WRONG_CALL);
}

int command_choose(const Command *group, const Command *const *commands, char **args, Scope *scope) {
    const char *name = *args ? *args : "";
    size_t prefix = strlen(group->name) + 1;
    for (size_t i = 0; commands[i]; i++)
        if (!strcmp(name, commands[i]->name + prefix)) return commands[i]->run(commands[i], args + 1, scope);
    if (!strcmp(name, "--list-options")) return EXIT_SUCCESS;
    bool asked = !strcmp(name, "--help") || !strcmp(name, "-h");
    FILE *out = asked ? stdout : stderr;
    if (*name && !asked) fprintf(out, "famid: There is no command \"%s %s\".\n", group->name, name);
    fprintf(out, "usage: famid %s %s [options]\n\n%s\n\ncommands:\n", group->name, group->operands, group->summary);
    for (size_t i = 0; commands[i]; i++) fprintf(out, "  %-10s %s\n", commands[i]->name + prefix, commands[i]->summary);
    return asked ? EXIT_SUCCESS : EXIT_WRONG_CALL;
}

int command_fail(const Error *error) {
    fprintf(stderr, "famid: %s\n", error->detail);
    return error->kind == ERROR_INVALID ? EXIT_WRONG_CALL : EXIT_REFUSED;
}

static bool file_failed(const char *verb, const char *path, Error *error) {
    return FAIL(error, ERROR_REFUSED, "file_failed", "Cannot %s %s: %s.", verb, path, strerror(errno));
}

static bool read_all(int file, Bytes *out) {
    uint8_t chunk[KIB(64)];
    for (ssize_t size; (size = read(file, chunk, sizeof chunk));) {
        if (size < 0) return false;
        bytes_append(out, chunk, size);
        if (out->failed || out->size > FILE_MAX) return errno = out->failed ? ENOMEM : EFBIG, false;
    }
    return bytes_extend(out, 0);
}

bool command_read_file(const char *path, Span *contents, Scope *scope, Error *error) {
    Bytes *bytes = scope_bytes(scope, error);
    if (!bytes) return false;
    int file = strcmp(path, "-") != 0 ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
    bool ok = (file >= 0 && read_all(file, bytes)) || file_failed("read", path, error);
    if (file >= 0) close(file);
    *contents = bytes_span(bytes);
    return ok;
}

const cJSON *command_read_json(const char *value, Scope *scope, Error *error) {
    Span text = {(const uint8_t *)value, strlen(value)};
    if (*value != '{' && *value != '[' && !command_read_file(value, &text, scope, error)) return NULL;
    return json_read(text, &DEFAULT_LIMITS, NULL, scope, error);
}

bool is_standard_output(const char *path) {
    return path && !strcmp(path, "-");
}

bool command_refuse_overwrite(const char *original, const char *output, Error *error) {
    struct stat kept, written;
    bool same = original && output && !is_standard_output(output) && stat(original, &kept) == 0 &&
                stat(output, &written) == 0 && S_ISREG(kept.st_mode) && kept.st_dev == written.st_dev &&
                kept.st_ino == written.st_ino;
    return !same || FAIL(error, ERROR_INVALID, "invalid_value", "%s is the original, which is never changed.", output);
}

static bool write_and_close(int file, Span contents) {
    if (file < 0) return false;
    size_t done = 0;
    for (ssize_t size; done < contents.size && (size = write(file, contents.data + done, contents.size - done)) > 0;)
        done += size;
    return close(file) == 0 && done == contents.size;
}

bool command_write_file(const char *path, Span contents, Error *error) {
    if (is_standard_output(path)) {
        fflush(stdout);
        return write_and_close(dup(STDOUT_FILENO), contents) || file_failed("write", "standard output", error);
    }
    struct stat old;
    bool exists = lstat(path, &old) == 0;
    /* A device, a pipe or a link is written through, not replaced. */
    if (exists && !S_ISREG(old.st_mode))
        return write_and_close(open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), contents) ||
               file_failed("write", path, error);
    char draft[PATH_MAX + 32];
    snprintf(draft, sizeof draft, "%s.%d~", path, getpid());
    int file = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? old.st_mode & 0777 : 0666);
    if (write_and_close(file, contents) && rename(draft, path) == 0) return true;
    file_failed("write", path, error);
    if (file >= 0) unlink(draft);
    return false;
}

bool command_write_bytes(const char *path, Bytes *bytes, Error *error) {
    bool written = bytes->failed ? error_no_memory(error) : command_write_file(path, bytes_span(bytes), error);
    bytes_free(bytes);
    return written;
}
