#include "core/replay/verify.h"

#include "core/formats/picture/raw.h"
#include "core/replay/playback.h"
#include "core/replay/uncertainty.h"

#include <inttypes.h>
#include <nettle/sha1.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const HASH_NAMES[HASH_KINDS] = {"ram_sha1", "frame_sha1"};

/* Games take some frames to clear their RAM. */
enum { GOAL_AT_START = 5 };

struct Verifier {
    const Movie *movie;
    Plan plan;
    Playback *playback;
    const Console *console;
    uint64_t frame;
    uint64_t length;         /* NO_FRAME while a movie whose rows are not frames has not found its end */
    size_t expected;         /* how many of the plan's checkpoints lie behind */
    uint64_t uncertain_from; /* the frame of the warning sync_uncertain, or 0 */
    bool ended;
    Outcome outcome;
};

static Checkpoint take_checkpoint(const Verifier *v) {
    Checkpoint point = {.frame = v->frame, .has = {true, true}};
    struct sha1_ctx sha1;
    sha1_init(&sha1);
    sha1_update(&sha1, RAM_SIZE, console_ram(v->console));
    sha1_digest(&sha1, SHA1_SIZE, point.sha1[HASH_RAM]);
    picture_sha1(console_picture(v->console), point.sha1[HASH_PICTURE]);
    return point;
}

/* `actual` is NULL for a frame that the run did not reach. */
static void compare(Verifier *v, const Checkpoint *expected, const Checkpoint *actual) {
    Mismatch *mismatch = &v->outcome.mismatch;
    for (HashKind kind = 0; kind < HASH_KINDS && mismatch->frame == NO_FRAME; kind++) {
        if (!expected->has[kind] || (actual && !memcmp(expected->sha1[kind], actual->sha1[kind], SHA1_SIZE))) continue;
        *mismatch = (Mismatch){
            .frame = actual ? actual->frame : expected->frame,
            .last_match = v->expected ? v->plan.checkpoints[v->expected - 1].frame : NO_FRAME,
            .kind = kind,
            .reached = actual != NULL,
        };
        memcpy(mismatch->expected, expected->sha1[kind], SHA1_SIZE);
        if (actual) memcpy(mismatch->actual, actual->sha1[kind], SHA1_SIZE);
    }
}

static void keep_checkpoint(Verifier *v, const Checkpoint *point) {
    Outcome *outcome = &v->outcome;
    outcome->checkpoints[outcome->checkpoint_count++] = *point;
    if (outcome->checkpoint_count < MAX_CHECKPOINTS) return;
    outcome->checkpoint_count /= 2;
    for (size_t i = 0; i < outcome->checkpoint_count; i++) outcome->checkpoints[i] = outcome->checkpoints[2 * i + 1];
    v->plan.checkpoint_interval *= 2;
}

static uint64_t last_frame(const Verifier *v) {
    return v->length == NO_FRAME ? NO_FRAME : v->length + v->plan.extra_frames;
}

static uint64_t earlier(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static uint64_t next_expected(const Verifier *v) {
    return v->expected < v->plan.checkpoint_count ? v->plan.checkpoints[v->expected].frame : NO_FRAME;
}

static uint64_t next_kept(const Verifier *v) {
    return (v->outcome.checkpoint_count + 1) * v->plan.checkpoint_interval;
}

/* The next frame whose hashes are wanted. */
static uint64_t next_hashed(const Verifier *v) {
    return earlier(last_frame(v), earlier(next_expected(v), next_kept(v)));
}

static void judge(Verifier *v) {
    const Plan *plan = &v->plan;
    Outcome *outcome = &v->outcome;
    const Mismatch *mismatch = &outcome->mismatch;
    bool hashes = plan->checkpoint_count || plan->end.has[HASH_RAM] || plan->end.has[HASH_PICTURE];
    char *reason = outcome->reason;
    size_t room = sizeof outcome->reason;

    outcome->verdict = VERDICT_FAILED;
    if (plan->refusal) {
        snprintf(reason, room, "%s", plan->refusal);
    } else if (mismatch->frame != NO_FRAME && !mismatch->reached) {
        snprintf(reason, room, "The run ends at frame %" PRIu64 ", before the checkpoint at frame %" PRIu64 ".",
                 v->frame, mismatch->frame);
    } else if (mismatch->frame != NO_FRAME) {
        snprintf(reason, room, "At frame %" PRIu64 ", %s is not the one expected.", mismatch->frame,
                 HASH_NAMES[mismatch->kind]);
    } else if (plan->goal && outcome->goal_frame == NO_FRAME) {
        snprintf(reason, room, "The goal did not hold at the end of any of the %" PRIu64 " frames.", v->frame);
    } else if (plan->goal) {
        outcome->verdict = VERDICT_VERIFIED;
        snprintf(reason, room, "The goal first held at frame %" PRIu64 "%s.", outcome->goal_frame,
                 hashes ? ", and every expected hash matched" : "");
    } else {
        outcome->verdict = hashes ? VERDICT_VERIFIED : VERDICT_PLAYED;
        snprintf(reason, room, "%s",
                 hashes ? "Every expected hash matched."
                        : "The input was played to its end. Nothing was expected, so this proves nothing.");
    }
}

/* What a judge must not overlook, even if the reason is all that is read. */
static void qualify(Verifier *v) {
    Outcome *outcome = &v->outcome;
    size_t used = strlen(outcome->reason), room = sizeof outcome->reason - used;
    if (v->plan.refusal) return;
    if (v->plan.wrong_rom) {
        snprintf(outcome->reason + used, room, " This is not the ROM that the movie was made for.");
    } else if (v->uncertain_from && outcome->verdict == VERDICT_FAILED) {
        snprintf(outcome->reason + used, room, " famid itself may have lost sync from frame %" PRIu64 " on.",
                 v->uncertain_from);
    }
}

static void finish(Verifier *v, const Checkpoint *end) {
    v->outcome.checkpoints[v->outcome.checkpoint_count++] = *end;
    compare(v, &v->plan.end, end);
    if (next_expected(v) != NO_FRAME) compare(v, &v->plan.checkpoints[v->expected], NULL);
    v->outcome.frames = v->length;
    MovieWarnings *warnings = &v->outcome.warnings;
    if (v->movie->timing == ROW_PER_FRAME) playback_warn(v->playback, warnings);
    if (console_status(v->console).jammed)
        movie_warn(warnings, "jammed", "The run ends with the CPU jammed: the game has crashed.");
    if (v->outcome.goal_frame != NO_FRAME && v->outcome.goal_frame <= GOAL_AT_START)
        movie_warn(warnings, "goal_at_start",
                   "The goal holds as early as frame %" PRIu64
                   ", so it may describe the RAM at power-on and not the game's end.",
                   v->outcome.goal_frame);
    v->ended = true;
    judge(v);
    qualify(v);
}

/* Does all that is due at the frame just played. */
static bool take_stock(Verifier *v, Error *error) {
    if (v->frame == v->length) v->outcome.lag_frames = console_status(v->console).lag_frames;
    if (v->frame == next_hashed(v)) {
        Checkpoint point = take_checkpoint(v);
        for (; next_expected(v) == v->frame; v->expected++) compare(v, &v->plan.checkpoints[v->expected], &point);
        if (v->frame == last_frame(v))
            finish(v, &point);
        else if (v->frame == next_kept(v))
            keep_checkpoint(v, &point);
    }
    return v->frame != keyframes_due(&v->outcome.keyframes) || keyframes_add(&v->outcome.keyframes, v->console, error);
}

/* Goes back to the last keyframe before the movie's end, and forgets what came after it. */
static bool step_back(Verifier *v, Error *error) {
    Outcome *outcome = &v->outcome;
    size_t index = v->length ? (v->length - 1) / keyframes_spacing(&outcome->keyframes) : 0;
    if (!playback_load(v->playback, bytes_span(&outcome->keyframes.states[index]), error)) return false;
    keyframes_keep(&outcome->keyframes, index + 1);
    v->frame = console_status(v->console).frame;
    while (outcome->checkpoint_count && outcome->checkpoints[outcome->checkpoint_count - 1].frame > v->frame)
        outcome->checkpoint_count--;
    while (v->expected && v->plan.checkpoints[v->expected - 1].frame > v->frame) v->expected--;
    if (outcome->goal_frame > v->frame) outcome->goal_frame = NO_FRAME;
    if (outcome->mismatch.frame > v->frame) outcome->mismatch.frame = NO_FRAME;
    return v->length || take_stock(v, error);
}

/* Where the game takes the rows, a movie ends with the frame that takes the last. That shows only afterwards. */
static bool found_end(Verifier *v) {
    if (!playback_ended(v->playback)) return false;
    v->length = playback_last_take(v->playback);
    playback_warn(v->playback, &v->outcome.warnings);
    return true;
}

bool verifier_run(Verifier *v, uint64_t frames, Error *error) {
    for (; frames && !v->ended; frames--) {
        v->frame++;
        Input input = playback_step(v->playback, v->frame == next_hashed(v));
        if (!v->uncertain_from && uncertainty_check(v->console, input, &v->outcome.warnings))
            v->uncertain_from = v->frame;
        if (v->plan.goal && v->outcome.goal_frame == NO_FRAME && v->plan.goal(v->console, v->plan.goal_context))
            v->outcome.goal_frame = v->frame;
        if (!(v->length == NO_FRAME && found_end(v) ? step_back(v, error) : take_stock(v, error))) return false;
    }
    return true;
}

Verifier *verifier_new(const Movie *movie, const Cartridge *cartridge, const Plan *plan, Error *error) {
    Verifier *v = calloc(1, sizeof *v);
    if (!v) {
        error_no_memory(error);
        return NULL;
    }
    v->movie = movie;
    v->plan = *plan;
    if (!plan->checkpoint_interval) v->plan.checkpoint_interval = CHECKPOINT_INTERVAL;
    v->length = movie->timing != ROW_PER_FRAME && movie->rows.frames ? NO_FRAME : movie->rows.frames;
    v->outcome.goal_frame = v->outcome.mismatch.frame = NO_FRAME;
    v->playback = playback_new(movie, cartridge, false, error);
    if (v->playback) {
        v->console = playback_console(v->playback);
        v->outcome.region = console_options(v->console).region;
        if (take_stock(v, error)) return v;
    }
    verifier_free(v);
    return NULL;
}

void verifier_free(Verifier *v) {
    if (!v) return;
    playback_free(v->playback);
    keyframes_keep(&v->outcome.keyframes, 0);
    free(v);
}

size_t verifier_footprint(const Verifier *v) {
    uint64_t keyframes = earlier(MAX_KEYFRAMES, (v->movie->rows.frames + v->plan.extra_frames) / KEYFRAME_SPACING + 1);
    size_t fed_rows =
        v->movie->timing == ROW_PER_FRAME ? 0 : (v->movie->rows.frames + v->movie->replay.blank) * sizeof(Input);
    return sizeof *v + console_footprint(v->console) + keyframes * v->outcome.keyframes.states[0].capacity + fed_rows;
}

double verifier_progress(const Verifier *v) {
    if (v->ended) return 1;
    uint64_t rows = v->movie->rows.frames, extra = v->plan.extra_frames;
    if (v->movie->timing == ROW_PER_FRAME) return (double)v->frame / (double)(rows + extra);
    uint64_t after = v->frame > v->length ? v->frame - v->length : 0;
    return ((v->length == NO_FRAME ? playback_progress(v->playback) : 1) * (double)rows + (double)after) /
           (double)(rows + extra + 1);
}

const Outcome *verifier_outcome(const Verifier *v) {
    return v->ended ? &v->outcome : NULL;
}

const Console *verifier_console(const Verifier *v) {
    return v->console;
}
