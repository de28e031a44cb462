#include "api/console/start.h"

#include <string.h>

#include "api/console/start_table.h"

/* One value of an option. What it was read from is kept, so that start_merge can read it again. */
typedef struct StartValue {
    const StartOption *option;
    void *value;
    cJSON json;
    bool from_text;
    Scope *scope;
    struct StartValue *next;
} StartValue;

/* The option's last value, or NULL if it was not given. */
static const void *value_of(const Start *start, const StartOption *option) {
    const void *value = NULL;
    for (const StartValue *given = start->given; given; given = given->next)
        if (given->option == option) value = given->value;
    return value;
}

static bool read_value(Start *start, const StartOption *option, const ParamValue *value, Error *error) {
    Param field = option->field;
    StartValue *kept = scope_alloc(value->scope, sizeof *kept, error);
    field.out = kept ? scope_alloc(value->scope, option->size, error) : NULL;
    if (!field.out) return false;
    const void *earlier = value_of(start, option);
    if (earlier) memcpy(field.out, earlier, option->size);
    if (!param_read(&field, value, error)) return false;
    *kept = (StartValue){option, field.out, *value->json, value->from_text, value->scope, NULL};
    StartValue **end = &start->given;
    while (*end) end = &(*end)->next;
    *end = kept;
    return true;
}

static bool param_option(const Param *param, const ParamValue *value, Error *error) {
    /* `field` is a StartOption's first member. */
    return read_value(param->out, (const StartOption *)param->wraps, value, error);
}

bool start_field_row(void *start, size_t index, Param *row) {
    *row = START_OPTIONS[index].field;
    row->wraps = &START_OPTIONS[index].field;
    if (!row->like) row->like = row->read;
    row->read = param_option;
    row->out = start;
    return row->name;
}

bool start_flag_row(void *start, size_t index, Param *row) {
    start_field_row(start, index, row);
    row->name = START_OPTIONS[index].flag;
    row->help = START_OPTIONS[index].flag_help;
    return row->name;
}

bool start_merge(Start *start, const Start *over, Error *error) {
    for (const StartValue *given = over->given; given; given = given->next) {
        ParamValue value = {&given->json, given->option->field.name, given->from_text, given->scope};
        if (!read_value(start, given->option, &value, error)) return false;
    }
    return true;
}

const char *start_profile(const Start *start) {
    const int *choice = value_of(start, &START_OPTIONS[0]);
    return choice ? PROFILES[*choice].name : NULL;
}

void start_apply(const Start *start, const RomHeader *header, ConsoleOptions *options) {
    for (const StartOption *option = START_OPTIONS; option->field.name; option++)
        if (value_of(start, option)) option->apply(value_of(start, option), header, options);
}

ConsoleOptions start_options(const Start *start, const Cartridge *cartridge) {
    ConsoleOptions options = console_defaults(cartridge);
    start_apply(start, cartridge_header(cartridge), &options);
    return options;
}

static bool option_agrees(const StartOption *option, const Start *start, const Console *console, Error *error) {
    ConsoleOptions options = console_options(console);
    Bytes has = {0}, wanted = {0};
    option->write(&(Json){.out = &has}, NULL, &options);
    option->apply(value_of(start, option), cartridge_header(console_cartridge(console)), &options);
    option->write(&(Json){.out = &wanted}, NULL, &options);
    bool failed = has.failed || wanted.failed;
    bool same = !failed && has.size == wanted.size && memcmp(has.data, wanted.data, has.size) == 0;
    bytes_free(&has);
    bytes_free(&wanted);
    if (failed) return error_no_memory(error);
    return same || FAIL(error, ERROR_CONFLICT, "snapshot_differs",
                        "The snapshot was made with another %s. Leave the field out to take the snapshot's.",
                        option->field.name);
}

bool start_agrees(const Start *start, const Console *console, Error *error) {
    for (const StartOption *option = START_OPTIONS; option->field.name; option++)
        if (value_of(start, option) && !option_agrees(option, start, console, error)) return false;
    return true;
}

void start_describe(Json *json, const ConsoleOptions *options, StartAnswer answer) {
    for (const StartOption *option = START_OPTIONS; option->field.name; option++)
        if (!(option->not_shown & answer)) option->write(json, option->field.name, options);
}

void start_write_request(Json *json, const Start *start, const ConsoleOptions *options) {
    for (const StartOption *option = START_OPTIONS; option->field.name; option++)
        if (option->always_stored || value_of(start, option)) option->write(json, option->field.name, options);
}
