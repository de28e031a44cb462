/* famid wav: records a track of an NSF. */
#include <stdio.h>
#include <stdlib.h>

#include "api/music/track.h"
#include "api/music/wav.h"
#include "api/work/owned.h"
#include "server/cli/command.h"
#include "server/cli/rom_files.h"

static void warn_if_silent(const Bytes *wav) {
    for (size_t at = WAV_HEADER_SIZE; at < wav->size; at++)
        if (wav->data[at]) return;
    fprintf(stderr, "famid: warning: The recording is silent. The track may be empty, or the file's INIT or PLAY "
                    "address may be wrong.\n");
}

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
              track_record(&plan, NULL, NULL, out, scope, &error);
    if (ok) warn_if_silent(out);
    return ok && command_write_bytes(args[1], out, &error) ? EXIT_SUCCESS : command_fail(&error);
}

const Command WAV_COMMAND = {"wav", "NSF OUT", "Record a track of an NSF music file as WAV.", record, 2, 2};
