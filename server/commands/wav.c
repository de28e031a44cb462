/* famid wav: records a track of an NSF. */
#include <stdlib.h>

#include "api/music/track.h"
#include "api/work/owned.h"
#include "server/cli/command.h"
#include "server/cli/rom_files.h"

static int record(const Command *command, char **args, Scope *scope) {
    TrackRequest request = {0};
    const char *entry = NULL;
    const Param flags[] = {
        TRACK_PARAMS(&request),
        {PARAM_TEXT("entry", &entry), .placeholder = "NAME", .help = "Which file to take from an archive."},
        {0},
    };
    command_parse(command, args, flags, scope);
    Error error;
    Span file;
    TrackPlan plan;
    Bytes *out = scope_bytes(scope, &error);
    bool ok = out && command_refuse_overwrite(args[0], args[1], &error) &&
              rom_file_read(args[0], entry, &file, scope, &error) && track_plan(file, &request, &plan, &error) &&
              track_record(&plan, NULL, NULL, out, scope, &error) && command_write_bytes(args[1], out, &error);
    return ok ? EXIT_SUCCESS : command_fail(&error);
}

const Command WAV_COMMAND = {"wav", "NSF OUT", "Record a track of an NSF music file as WAV.", record, 2, 2};
