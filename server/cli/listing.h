/* Prints a command's JSON answer, either as it is or laid out for people. */
#pragma once

#include "api/json/writer.h"
#include "server/cli/rom_report.h"

/* Closes the object that `json` has open, and leaves its Bytes empty. */
bool listing_print(Json *json, ReportFlags style, Error *error);

/* Prints a user's text with no control characters, which a terminal would obey. */
void listing_print_text(const char *text);
