#include "core/formats/movie/rerecord.h"

#include "core/formats/state/record.h"
#include "core/formats/state/state.h"

#define RUNS STATE_NOTE_PREFIX "inputs"
#define COUNTS STATE_NOTE_PREFIX "counts"
#define START STATE_NOTE_PREFIX "start"

enum { INPUT_SIZE = 8, LENGTH_SIZE = 4, RUN_SIZE = INPUT_SIZE + LENGTH_SIZE, COUNTS_SIZE = 16 };

void rerecord_write_runs(const InputLog *log, Bytes *runs) {
    InputCursor cursor = input_cursor(log);
    for (uint32_t frame = 0; frame < log->frames;) {
        bytes_append_le(runs, input_next(&cursor), INPUT_SIZE);
        bytes_append_le(runs, cursor.left + 1, LENGTH_SIZE);
        frame += cursor.left + 1;
        cursor.left = 0;
    }
}

bool rerecord_attach(const Recorder *recorder, Bytes *state, Error *error) {
    if (recorder->spoiled) return true;
    Bytes runs = {0};
    rerecord_write_runs(&recorder->log, &runs);
    uint8_t counts[COUNTS_SIZE];
    write_le(counts, recorder->rerecords, INPUT_SIZE);
    write_le(counts + INPUT_SIZE, recorder->pressed, INPUT_SIZE);
    state_add_note(state, COUNTS, (Span){counts, sizeof counts});
    state_add_note(state, RUNS, bytes_span(&runs));
    if (recorder->state.size) state_add_note(state, START, bytes_span(&recorder->state));
    bool failed = runs.failed || state->failed || recorder->log.runs.failed || recorder->state.failed;
    bytes_free(&runs);
    return !failed || error_no_memory(error);
}

bool rerecord_read_runs(Span runs, InputLog *log) {
    if (runs.size % RUN_SIZE) return false;
    for (size_t at = 0; at < runs.size; at += RUN_SIZE) {
        uint64_t length = read_le(runs.data + at + INPUT_SIZE, LENGTH_SIZE);
        if (!length || !input_log_repeat(log, read_le(runs.data + at, INPUT_SIZE), length)) return false;
    }
    return true;
}

bool rerecord_read(Span state, Recorder *carried, Error *error) {
    Span counts = state_find_note(state, COUNTS), start = state_find_note(state, START);
    if (!counts.data) {
        recorder_spoil(carried, "a state was loaded that does not carry its inputs");
        return true;
    }
    if (counts.size != COUNTS_SIZE || !rerecord_read_runs(state_find_note(state, RUNS), &carried->log))
        return DAMAGED(error, "the inputs that it carries cannot be read.");
    carried->rerecords = read_le(counts.data, INPUT_SIZE) & INT64_MAX / 2;
    carried->pressed = read_le(counts.data + INPUT_SIZE, INPUT_SIZE) & CONSOLE_BUTTONS;
    if (start.size) bytes_append(&carried->state, start.data, start.size);
    return !(carried->log.runs.failed || carried->state.failed) || error_no_memory(error);
}

void rerecord_resume(Recorder *recorder, Recorder *carried, const Console *console) {
    if (carried->rerecords < recorder->rerecords) carried->rerecords = recorder->rerecords;
    carried->rerecords++;
    carried->start = console_options(console);
    recorder_free(recorder);
    *recorder = *carried;
    *carried = (Recorder){0};
}
