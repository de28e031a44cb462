/* Declares what a JSON object, a query string or a command line may hold. The table gives the checks and the
 * messages: an unknown or repeated name, a wrong type, a fraction and a value out of range are all refused.
 *
 *     int64_t frames = 1;                     what a variable holds beforehand is the default
 *     const char *rom = NULL;
 *     const Param params[] = {
 *         {PARAM_TEXT("rom", &rom), .required = true},
 *         {PARAM_INT("frames", &frames, 0, 1000)},
 *         {0},
 *     };
 *     if (!call_read_body(call, params, error)) return false;
 *
 * The OpenAPI document is made from the same tables (see schema.h), so give each row a `help`.
 *
 * Text, lists and trees that come out last as long as the scope: in a handler, until it returns.
 */
#pragma once

#include "api/json/reader.h"
#include "core/machine/console/console.h"

/* One value on its way to a variable. */
typedef struct {
    const cJSON *json;
    const char *name; /* for messages: "observation.width", "inputs[3]", "--frames"; "" for a whole body */
    bool from_text;   /* from a query or a command line, where a string stands for every type */
    Scope *scope;
} ParamValue;

typedef struct {
    const Input *items; /* not NULL once given, even if empty */
    size_t count;
} InputList;

typedef struct Param Param;
typedef bool ParamReader(const Param *param, const ParamValue *value, Error *error);

/* Gives row `index` of a table that is kept elsewhere, to be read into `out`. False after the last. */
typedef bool ParamRows(void *out, size_t index, Param *row);

struct Param {
    const char *name;
    ParamReader *read;
    void *out;
    int64_t min, max;
    const char *const *choices; /* ends with NULL */
    const char *(*choice)(
        size_t index); /* in place of `choices`, for the names of another table: NULL after the last */
    const Param *params;
    ParamRows *rows;
    const Param *wraps; /* the row that `read` hands the value on to */
    bool required;
    bool repeats;            /* on a command line */
    bool *given;             /* set if the field is there */
    const char *placeholder; /* on a command line: "N" in `--frames N`, or NULL for a switch */
    const char *help;        /* for --help, or the OpenAPI document */
    int tag;                 /* for a reader of your own */

    /* For the OpenAPI document. A reader of your own needs one of the first three. */
    ParamReader *like;  /* the reader below that takes the same values */
    const char *schema; /* JSON Schema to lay over what the reader gives; `min` and `max` bound a list's length */
    const char *named;  /* the name that the value's schema has among the document's components */
    bool unlisted;      /* in the table only to be refused with a better message */
};

/* For `schema`. */
#define SCHEMA_NAMED(name) "{\"$ref\":\"#/components/schemas/" name "\"}"
#define SCHEMA_LIST(item) "{\"type\":\"array\",\"items\":" item "}"
#define SCHEMA_EITHER(one, other) "{\"anyOf\":[" one "," other "]}"
#define SCHEMA_OR_NULL(schema) SCHEMA_EITHER(schema, "{\"type\":\"null\"}")
#define SCHEMA_PATTERN(pattern) "{\"type\":\"string\",\"pattern\":\"" pattern "\"}"
#define SCHEMA_SEED_RANGE "\"minimum\":0,\"exclusiveMaximum\":18446744073709551616"

/* The conditional makes the compiler check the variable's type. */
#define PARAM(name_, reader, type, out_) .name = (name_), .read = (reader), .out = (1 ? (out_) : (type *)0)

#define PARAM_BOOL(name, out) PARAM(name, param_bool, bool, out)
#define PARAM_INT(name, out, min_, max_) PARAM(name, param_int, int64_t, out), .min = (min_), .max = (max_)
/* Any of the 2^64 values, with no digit lost. */
#define PARAM_SEED(name, out) PARAM(name, param_seed, uint64_t, out)
#define PARAM_NUMBER(name, out, min_, max_) PARAM(name, param_number, double, out), .min = (min_), .max = (max_)
/* Up to PARAM_TEXT_MAX bytes, unless the row adds a `.max`. */
#define PARAM_TEXT(name, out) PARAM(name, param_text, const char *, out)
/* The index of one of the names. */
#define PARAM_CHOICE(name, out, names) PARAM(name, param_choice, int, out), .choices = (names)
/* A list of the names, as bit n for name n. */
#define PARAM_FLAGS(name, out, names) PARAM(name, param_flags, unsigned, out), .choices = (names)
/* An integer, a list of buttons' names, or an object with a member for each device. */
#define PARAM_INPUT(name, out) PARAM(name, param_input, Input, out), .named = "Input"
#define PARAM_INPUTS(name, out) PARAM(name, param_inputs, InputList, out)
#define PARAM_OBJECT(name_, params_) .name = (name_), .read = param_object, .params = (params_)
/* Any value, unread. For a type of your own, write a ParamReader and use PARAM. */
#define PARAM_JSON(name, out) PARAM(name, param_json, const cJSON *, out)
/* Stands for all the rows that a ParamRows gives. */
#define PARAM_ROWS(rows_, type, out_) PARAM("", NULL, type, out_), .rows = (rows_)

enum { PARAM_MAX_ROWS = 64, PARAM_TEXT_MAX = 4096, PARAM_NAME_SIZE = 128 };

ParamReader param_bool, param_int, param_seed, param_number, param_text, param_choice, param_flags, param_input,
    param_inputs, param_object, param_json;

/* A table of no fields. */
extern const Param NO_PARAMS[];

/* The table with each PARAM_ROWS replaced by its rows, in `room` if it has any. */
const Param *params_expand(const Param *params, Param room[PARAM_MAX_ROWS + 1]);

/* One of the row's choices, or NULL after the last. */
const char *param_choice_name(const Param *param, size_t index);

/* Reads an object by a table of up to PARAM_MAX_ROWS fields. */
bool params_read(const Param *params, const ParamValue *object, Error *error);

/* For a ParamReader: reads the value as one row says. */
bool param_read(const Param *param, const ParamValue *value, Error *error);

/* For a ParamReader: an array's item, named "name[index]" in the buffer. */
ParamValue param_item(const ParamValue *array, const cJSON *item, size_t index, char name[PARAM_NAME_SIZE]);

/* For a ParamReader: fails with "NAME must be EXPECTED, not VALUE." */
bool param_expected(const ParamValue *value, Error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Finds out the table that a function reads an object by. Given the probe's value, params_read hands the table to
 * `found`, reads nothing and returns false. */
typedef struct ParamProbe {
    cJSON json;
    ParamValue value;
    void (*found)(struct ParamProbe *probe, const Param *params);
} ParamProbe;

/* The probe's value, under the name of the schema that the table is to become. */
const ParamValue *param_probe(ParamProbe *probe, const char *name);
