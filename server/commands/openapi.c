/* famid openapi */
#include "api/openapi/document.h"

#include <stdlib.h>

#include "server/cli/command.h"

static int print_openapi(const Command *command, char **args, Scope *scope) {
    command_parse(command, args, NO_PARAMS, scope);
    Error error;
    Bytes *text = scope_bytes(scope, &error);
    bool printed = text && openapi_write(text, &error) && command_write_file("-", bytes_span(text), &error);
    return printed ? EXIT_SUCCESS : command_fail(&error);
}

const Command OPENAPI_COMMAND = {"openapi", "", "Print the API's OpenAPI document.", print_openapi, 0, 0};
