#include "core/formats/movie/kept_recorder.h"

#include "core/formats/movie/rerecord.h"
#include "core/formats/movie/start_note.h"

void kept_put_options(Bytes *out, const ConsoleOptions *options) {
    Bytes note = {0};
    start_note_write(options, &note);
    kept_put(out, "start", bytes_span(&note));
    kept_put_number(out, "four_score", options->four_score);
    out->failed |= note.failed;
    bytes_free(&note);
}

bool kept_options(Span values, ConsoleOptions *options, Error *error) {
    Movie movie = {.start = *options};
    movie.start.four_score = kept_number(values, "four_score");
    if (!start_note_read(&movie, kept_get(values, "start"), error)) return false;
    *options = movie.start;
    return true;
}

void kept_put_recorder(Bytes *out, const char *name, const Recorder *recorder) {
    Bytes values = {0}, runs = {0};
    rerecord_write_runs(&recorder->log, &runs);
    kept_put(&values, "inputs", bytes_span(&runs));
    kept_put_number(&values, "pressed", recorder->pressed);
    kept_put_number(&values, "rerecords", recorder->rerecords);
    kept_put_number(&values, "spoiled", recorder->spoiled != NULL);
    if (recorder->state.size) {
        kept_put(&values, "state", bytes_span(&recorder->state));
        kept_put_options(&values, &recorder->start);
    }
    kept_put(out, name, bytes_span(&values));
    out->failed |= values.failed || runs.failed || recorder->log.runs.failed || recorder->state.failed;
    bytes_free(&runs);
    bytes_free(&values);
}

bool kept_recorder(Span values, const char *name, Recorder *recorder, Error *error) {
    values = kept_get(values, name);
    Span state = kept_get(values, "state");
    recorder_free(recorder);
    recorder->pressed = kept_number(values, "pressed");
    recorder->rerecords = kept_number(values, "rerecords");
    if (kept_number(values, "spoiled"))
        recorder_spoil(recorder, "it was changed in a way that a movie cannot express, before the daemon restarted");
    if (state.size) bytes_append(&recorder->state, state.data, state.size);
    if (!rerecord_read_runs(kept_get(values, "inputs"), &recorder->log))
        return DAMAGED(error, "its recording cannot be read.");
    if (recorder->log.runs.failed || recorder->state.failed) return error_no_memory(error);
    return kept_options(values, &recorder->start, error);
}
