/* The start options: how a request or a command line says what console to start. Every one may be left out.
 *
 *     Start start = {0};
 *     const Param params[] = {{START_PARAMS(&start)}, ..., {0}};      a command has START_FLAGS
 *     ...
 *     ConsoleOptions options = start_options(&start, cartridge);
 *
 * Instances, environments, verifications and commands all take them from here. Each option is a row
 * of the table in start_table.c.
 */
#pragma once

#include "api/json/params.h"
#include "api/json/writer.h"

/* Starts as {0}. It lasts as long as the scope that it was read in. */
typedef struct {
    struct StartValue *given; /* the values that were read, in order */
} Start;

/* One row of a Param table, which stands for all the options: as fields of a request, or as flags of a command. */
#define START_PARAMS(start) PARAM_ROWS(start_field_row, Start, start)
#define START_FLAGS(start) PARAM_ROWS(start_flag_row, Start, start)
ParamRows start_field_row, start_flag_row;

/* The cartridge's defaults, with the options that were given. */
ConsoleOptions start_options(const Start *start, const Cartridge *cartridge);

/* Lays the options that were given over others, such as a movie's. */
void start_apply(const Start *start, const RomHeader *header, ConsoleOptions *options);

/* Gives `start` the options of `over` too, as if they had come after its own. */
bool start_merge(Start *start, const Start *over, Error *error);

/* A state brings its own options. ERROR_CONFLICT if the console, having loaded one, is not what was asked for. */
bool start_agrees(const Start *start, const Console *console, Error *error);

/* The answers that show a console's options. */
typedef enum { IN_INSTANCE = 1, IN_ENVIRONMENT = 2, IN_VERIFICATION = 4 } StartAnswer;

/* Writes the options as members of an answer. */
void start_describe(Json *json, const ConsoleOptions *options, StartAnswer answer);

/* Writes the fields of a request that would start the same console again. `options` are what `start` led to. */
void start_write_request(Json *json, const Start *start, const ConsoleOptions *options);

/* The name of the profile that was given, or NULL. */
const char *start_profile(const Start *start);
