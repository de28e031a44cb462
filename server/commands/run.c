/* famid run: one console, with no server. */
#include <stdio.h>
#include <stdlib.h>

#include "api/console/goal.h"
#include "api/console/inspect.h"
#include "api/console/instructions.h"
#include "api/console/start.h"
#include "api/music/wav.h"
#include "api/picture/screenshot.h"
#include "api/work/owned.h"
#include "core/formats/rom/load.h"
#include "core/formats/state/state.h"
#include "server/cli/command.h"
#include "server/cli/rom_files.h"

enum { DEFAULT_FRAMES = 60, WAV_FRAMES_MAX = 2000000 /* a WAV file's sizes have 32 bits */ };

typedef struct {
    const char *rom, *entry, *inputs, *screenshot, *wav, *load_state, *save_state;
    const char *until;
    int64_t frames, scale, instructions;
    int draw_all;
    bool reference;
    Start start;
    Span fds_bios;
} Run;

static bool read_inputs(const char *path, InputList *inputs, Scope *scope, Error *error) {
    Span text;
    if (!command_read_file(path, &text, scope, error)) return false;
    Error cause;
    const cJSON *json = json_read(text, &DEFAULT_LIMITS, NULL, scope, &cause);
    return (json &&
            param_read(&(Param){PARAM_INPUTS("", inputs)}, &(ParamValue){json, "inputs", false, scope}, &cause)) ||
           FAIL(error, ERROR_REFUSED, cause.code, "%s: %s", path, cause.detail);
}

static Console *start_console(const Run *run, Scope *scope, Error *error) {
    Span file;
    if (!rom_file_read(run->rom, run->entry, &file, scope, error)) return NULL;
    const Cartridge *cartridge = scope_cartridge(scope, cartridge_load_with_bios(file, run->fds_bios, error), error);
    if (!cartridge) return NULL;
    ConsoleOptions options = start_options(&run->start, cartridge);
    options.audio = run->wav;
    options.reference = run->reference;
    Console *console = scope_console(scope, console_new(cartridge, &options, error), error);
    if (!console || !run->load_state) return console;
    bool loaded = command_read_file(run->load_state, &file, scope, error) && state_load(console, file, error) &&
                  start_agrees(&run->start, console, error);
    return loaded ? console : NULL;
}

/* What --until and --instructions watch. */
typedef struct {
    Goal until;
    bool met;
    Trace *trace;
} Watch;

static bool start_watch(const Run *run, Watch *watch, Scope *scope, Error *error) {
    TraceOptions options = {.limit = run->instructions, .to = UINT16_MAX, .keep_last = true};
    if (run->instructions && !(watch->trace = instructions_prepare(&options, scope, error))) return false;
    if (!run->until) return true;
    const cJSON *json = command_read_json(run->until, scope, error);
    return json &&
           param_read(&(Param){PARAM_GOAL("", &watch->until)}, &(ParamValue){json, "--until", false, scope}, error);
}

static bool write_results(const Run *run, const Console *console, const Watch *watch, Bytes *out, Error *error) {
    if (run->screenshot && !(screenshot_write(console, (Screenshot){SCREENSHOT_PNG, run->scale}, out, error) &&
                             command_write_bytes(run->screenshot, out, error)))
        return false;
    if (run->save_state && !(state_save(console, true, out, error) && command_write_bytes(run->save_state, out, error)))
        return false;
    if (is_standard_output(run->screenshot) || is_standard_output(run->wav) || is_standard_output(run->save_state))
        return true;
    Json json = {.out = out};
    uint8_t digest[20];
    json_object(&json, NULL);
    inspect_write_status(&json, console_status(console));
    inspect_frame_sha1(console, digest);
    json_hex(&json, "frame_sha1", digest, sizeof digest);
    inspect_ram_sha1(console, digest);
    json_hex(&json, "ram_sha1", digest, sizeof digest);
    if (run->until) json_bool(&json, "until_met", watch->met);
    if (watch->trace) {
        json_object(&json, "registers");
        registers_write(&json, console_registers(console));
        json_end(&json);
        instructions_write(&json, watch->trace);
    }
    json_finish(&json);
    return command_write_bytes("-", out, error);
}

static bool play(const Run *run, Scope *scope, Error *error) {
    const char *outputs[] = {run->screenshot, run->wav, run->save_state};
    for (size_t i = 0; i < COUNT_OF(outputs); i++)
        if (!command_refuse_overwrite(run->rom, outputs[i], error) ||
            !command_refuse_overwrite(run->inputs, outputs[i], error))
            return false;
    Watch watch = {0};
    InputList inputs = {0};
    if (!start_watch(run, &watch, scope, error)) return false;
    if (run->inputs && !read_inputs(run->inputs, &inputs, scope, error)) return false;
    size_t frames = run->frames >= 0 ? (size_t)run->frames
                    : run->inputs    ? inputs.count
                    : run->until     ? UNTIL_FRAMES
                                     : DEFAULT_FRAMES;
    if (run->wav && frames > WAV_FRAMES_MAX)
        return FAIL(error, ERROR_INVALID, "invalid_value", "--wav holds %d frames at most.", WAV_FRAMES_MAX);
    Console *console = start_console(run, scope, error);
    Bytes *out = console ? scope_bytes(scope, error) : NULL;
    if (!out) return false;
    if (!console_check_inputs(console, inputs.items, inputs.count, error)) return false;

    if (run->wav) bytes_extend(out, WAV_HEADER_SIZE);
    console_trace(console, watch.trace);
    for (size_t frame = 0; frame < frames && !watch.met; frame++) {
        console_run_frame(console, frame < inputs.count ? inputs.items[frame] : 0,
                          run->draw_all || run->until || frame + 1 == frames);
        watch.met = run->until && goal_holds(console, &watch.until);
        if (run->wav) inspect_append_audio(console, out);
    }
    if (run->wav) wav_finish(out);
    return (!run->wav || command_write_bytes(run->wav, out, error)) && write_results(run, console, &watch, out, error);
}

static int run_rom(const Command *command, char **args, Scope *scope) {
    static const char *const DRAWS[] = {"last", "all", NULL};
    Run run = {.frames = -1, .scale = 1};
    const Param flags[] = {
        {PARAM_TEXT("entry", &run.entry), .placeholder = "NAME", .help = "Which file to take from an archive."},
        {PARAM_FDS_BIOS(&run.fds_bios)},
        {PARAM_TEXT("inputs", &run.inputs), .placeholder = "F.json", .help = "A JSON array with one input a frame."},
        {PARAM_INT("frames", &run.frames, 0, INT64_MAX), .placeholder = "N",
         .help = "Frames to run; no button is held after the inputs end. Default: all the inputs, or 60."},
        {PARAM_TEXT("until", &run.until), .placeholder = "JSON|F.json",
         .help = "Stop at the first frame where all these conditions hold. --frames is then 36000 by default."},
        {PARAM_INT("instructions", &run.instructions, 1, MAX_TRACED), .placeholder = "N",
         .help = "Print the CPU's registers, and the last N instructions that it ran."},
        {START_FLAGS(&run.start)},
        {PARAM_CHOICE("draw", &run.draw_all, DRAWS), .placeholder = "last|all",
         .help = "Which frames to draw. It changes only the speed. Default: last."},
        {PARAM_BOOL("reference", &run.reference), .help = "Turn every fast path off. It changes only the speed."},
        {PARAM_TEXT("screenshot", &run.screenshot), .placeholder = "F.png", .help = "Write the last frame."},
        {PARAM_INT("scale", &run.scale, 1, 8), .placeholder = "N", .help = "Enlarge the screenshot."},
        {PARAM_TEXT("wav", &run.wav), .placeholder = "F.wav", .help = "Write the sound."},
        {PARAM_TEXT("load-state", &run.load_state), .placeholder = "F", .help = "Start from a state file."},
        {PARAM_TEXT("save-state", &run.save_state), .placeholder = "F", .help = "Write the last state."},
        {0},
    };
    command_parse(command, args, flags, scope);
    run.rom = args[0];
    Error error;
    return play(&run, scope, &error) ? EXIT_SUCCESS : command_fail(&error);
}

const Command RUN_COMMAND = {"run",   "ROM", "Run a ROM with no server, and print its last frame's hashes.",
                             run_rom, 1,     1};
