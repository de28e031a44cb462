/* famid verify for several movies, or folders of them: finds each one's ROM, plays them on all processors, and prints a
 * summary. */
#pragma once

#include "server/cli/movie_files.h"
#include "server/cli/rom_report.h"

/* `paths` ends with NULL. The arguments' ROM may be a folder. Returns the exit status. */
int verify_many(char **paths, const MovieArguments *arguments, unsigned threads, ReportFlags style, Scope *scope);
