#include "core/formats/movie/recorder.h"

#include "core/formats/movie/format.h"
#include "core/formats/state/state.h"

void recorder_start_from(Recorder *recorder, const Console *console) {
    recorder_free(recorder);
    recorder->start = console_options(console);
    state_save(console, false, &recorder->state, NULL); /* recorder_write reports a lack of memory */
}

size_t recorder_footprint(const Recorder *recorder) {
    return recorder->log.runs.size + recorder->state.size;
}

void recorder_frame(Recorder *recorder, Input input) {
    recorder_press(recorder, input & INPUT_RESET);
    recorder_press(recorder, input & INPUT_POWER);
    if (recorder->spoiled) return;
    if (!input_log_append(&recorder->log, (input & ~CONSOLE_BUTTONS) | recorder->pressed))
        recorder_spoil(recorder, "it ran for more frames than a movie holds");
    recorder->pressed = 0;
}

void recorder_press(Recorder *recorder, Input button) {
    if (!button) return;
    /* Power undoes whatever came before it. A second Reset moves the stack pointer again. */
    if (button == INPUT_RESET && recorder->pressed)
        recorder_spoil(recorder, "Reset followed another press of Reset or Power with no frame between them");
    recorder->pressed = button;
}

void recorder_spoil(Recorder *recorder, const char *why) {
    if (!recorder->spoiled) recorder->spoiled = why;
    input_log_free(&recorder->log);
}

void recorder_copy(Recorder *to, const Recorder *from) {
    input_log_copy(&to->log, &from->log);
    to->pressed = from->pressed;
    to->spoiled = from->spoiled;
    to->rerecords = from->rerecords;
    to->start = from->start;
    bytes_free(&to->state);
    if (from->state.size) bytes_append(&to->state, from->state.data, from->state.size);
    to->state.failed |= from->state.failed;
}

void recorder_free(Recorder *recorder) {
    input_log_free(&recorder->log);
    bytes_free(&recorder->state);
    *recorder = (Recorder){0};
}

/* Under a profile whose Reset and Power act a frame late, they have to be written a row early. */
void recorder_make_rows(Movie *movie, const InputLog *log) {
    InputCursor cursor = input_cursor(log);
    Input input = input_next(&cursor);
    Profile *profile = &movie->start.profile;
    if (input & CONSOLE_BUTTONS) profile->quirks &= ~QUIRK_BIT(QUIRK_LATE_RESET); /* there is no earlier row */
    Input early = profile_has(profile, QUIRK_LATE_RESET) ? CONSOLE_BUTTONS : 0;
    Input missing = devices_missing_pads(&movie->start.devices, movie->start.four_score);
    for (uint32_t i = 0; i < log->frames; i++) {
        Input next = input_next(&cursor), row = (input & ~early) | (next & early);
        input_log_append(&movie->rows, row ^ (input_buttons(row) & missing));
        input = next;
    }
}

bool recorder_write(const Recorder *recorder, const char *format, const ConsoleOptions *start, const Rom *rom,
                    const char *game, Bytes *out, Error *error) {
    if (recorder->spoiled)
        return FAIL(error, ERROR_CONFLICT, "recording_spoiled",
                    "No movie from power-on leads to this console's state, because %s.", recorder->spoiled);
    if (recorder->log.runs.failed || recorder->state.failed) return error_no_memory(error);

    Movie movie = {.start = recorder->state.size ? recorder->start : *start,
                   .state = recorder->state,
                   .rerecords = (int64_t)recorder->rerecords};
    movie_set_text(movie.game, span_of(game ? game : ""));
    recorder_make_rows(&movie, &recorder->log);
    bool ok = movie_write(&movie, format, rom, out, error);
    input_log_free(&movie.rows);
    return ok;
}
