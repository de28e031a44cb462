#include "core/replay/feed.h"

#include <inttypes.h>
#include <stdlib.h>

/* With fewer changes of input than this, a pattern in them may be chance. */
enum { ENOUGH_CHANGES = 8 };

bool feed_open(Feed *feed, const Movie *movie, Error *error) {
    const Replay *replay = &movie->replay;
    *feed = (Feed){.movie = movie, .count = replay->blank + (uint64_t)movie->rows.frames};
    feed->rows = calloc(feed->count + 1, sizeof *feed->rows);
    if (!feed->rows) return error_no_memory(error);
    InputCursor cursor = input_cursor(&movie->rows);
    for (uint64_t i = replay->blank; i < feed->count; i++) feed->rows[i] = input_next(&cursor);
    feed->inexact_frame = movie->timed_reset_row == 1;
    for (size_t i = 0; i < replay->reset_count; i++)
        feed->rows[replay->resets[i] ? replay->blank + replay->resets[i] : 0] |= INPUT_RESET;
    return true;
}

void feed_close(Feed *feed) {
    free(feed->rows);
}

static uint64_t rows_taken(const Feed *feed, const Console *console) {
    ConsoleStatus status = console_status(console);
    switch (feed->movie->timing) {
    case ROW_PER_POLLED_FRAME: return status.frame - status.lag_frames;
    case ROW_PER_SUBFRAME: return status.strobes + status.frame;
    default: return status.strobes;
    }
}

void feed_attach(Feed *feed, Console *console) {
    RowTiming timing = feed->movie->timing;
    if (timing != ROW_PER_POLLED_FRAME)
        console_feed_strobes(console, (StrobeFeed){feed->rows, feed->count, timing == ROW_PER_SUBFRAME});
    feed->taken = rows_taken(feed, console);
}

Input feed_row(const Feed *feed, uint64_t index) {
    return index < feed->count ? feed->rows[index] & ~CONSOLE_BUTTONS : 0;
}

Input feed_input(const Feed *feed) {
    return feed_row(feed, feed->taken);
}

static bool presses_mid_frame(const Feed *feed, uint64_t row) {
    if (feed->movie->timing != ROW_PER_SUBFRAME || !(feed->rows[row] & CONSOLE_BUTTONS)) return false;
    return row < feed->taken || row + 1 == feed->movie->timed_reset_row;
}

Input feed_advance(Feed *feed, const Console *console, uint64_t strobes) {
    uint64_t first = feed->taken;
    feed->taken = rows_taken(feed, console);
    feed->strobes += strobes;
    feed->polled_frames += strobes > 0;
    Input buttons = 0;
    for (uint64_t row = first + 1; row <= feed->taken && row <= feed->count; row++) {
        buttons |= feed->rows[row] & CONSOLE_BUTTONS;
        if (!feed->inexact_frame && presses_mid_frame(feed, row)) feed->inexact_frame = console_status(console).frame;
        if (feed_row(feed, row) == feed_row(feed, row - 1)) continue;
        feed->changes++;
        feed->changes_inside_frames += row < feed->taken;
    }
    return buttons;
}

/* Whether nearly every input lasts for a multiple of that many rows. */
static bool rows_come_in_groups(const Feed *feed, uint64_t size) {
    uint64_t runs = 0, whole_runs = 0, start = 0;
    for (uint64_t row = 1; row < feed->count; row++) {
        if (feed_row(feed, row) == feed_row(feed, row - 1)) continue;
        runs++;
        whole_runs += (row - start) % size == 0;
        start = row;
    }
    return runs >= 2 * ENOUGH_CHANGES && whole_runs * 10 >= runs * 9;
}

void feed_check_latch(const Feed *feed, MovieWarnings *warnings) {
    if (!feed->polled_frames) return;
    uint64_t per_frame = (feed->strobes + feed->polled_frames / 2) / feed->polled_frames;
    RowTiming timing = feed->movie->timing;
    if (timing == ROW_PER_STROBE && per_frame > 1 && feed->changes >= ENOUGH_CHANGES &&
        feed->changes_inside_frames * 4 >= feed->changes)
        movie_warn(warnings, "latch_looks_wrong",
                   "The game strobes the controllers %" PRIu64 " times a frame, and the input often changes between "
                   "those strobes. Unless the run uses sub-frame input, this R08 has one row a frame: set latch to "
                   "\"frame\".",
                   per_frame);
    if (timing == ROW_PER_POLLED_FRAME && per_frame > 1 && rows_come_in_groups(feed, per_frame))
        movie_warn(warnings, "latch_looks_wrong",
                   "The game strobes the controllers %" PRIu64 " times a frame, and this R08's rows come in equal "
                   "groups of that size. It seems to have one row a strobe: set latch to \"strobe\".",
                   per_frame);
}
