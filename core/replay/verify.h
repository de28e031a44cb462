/* Replays a movie and checks the run against expectations: a goal, or hashes of the picture and RAM.
 *
 * Frame N is the moment after N frames have been played, so frame 0 is power-on. Only checkpoints and the last frame
 * are drawn. However long the movie is, a run keeps at most MAX_CHECKPOINTS checkpoints and MAX_KEYFRAMES savestates.
 */
#pragma once

#include "core/formats/movie/movie.h"
#include "core/replay/keyframes.h"

enum { MAX_CHECKPOINTS = 1024, CHECKPOINT_INTERVAL = 600, SHA1_SIZE = 20 };

#define NO_FRAME UINT64_MAX

typedef enum { HASH_RAM, HASH_PICTURE, HASH_KINDS } HashKind;

/* "ram_sha1" and "frame_sha1". */
extern const char *const HASH_NAMES[HASH_KINDS];

typedef struct {
    uint64_t frame;
    bool has[HASH_KINDS];
    uint8_t sha1[HASH_KINDS][SHA1_SIZE];
} Checkpoint;

/* What to play and what to expect. A plan of {0} plays the movie and expects nothing. Anything that it points to must
 * outlive the verifier. */
typedef struct {
    uint64_t extra_frames;
    uint64_t checkpoint_interval; /* 0 for CHECKPOINT_INTERVAL; it doubles whenever there would be too many */

    Checkpoint end;                /* the hashes after the last frame; `frame` is ignored */
    const Checkpoint *checkpoints; /* in rising order */
    size_t checkpoint_count;
    bool (*goal)(const Console *console, const void *context); /* called after each frame until true */
    const void *goal_context;

    bool wrong_rom;      /* the reason says so, whatever the verdict */
    const char *refusal; /* if not NULL, the run fails for this reason */
} Plan;

typedef enum { VERDICT_PLAYED, VERDICT_VERIFIED, VERDICT_FAILED } Verdict;

typedef struct {
    uint64_t frame;      /* NO_FRAME if all matched */
    uint64_t last_match; /* the expected checkpoint before it, or NO_FRAME */
    HashKind kind;
    bool reached; /* if not, the run ended before that frame and there is no `actual` */
    uint8_t expected[SHA1_SIZE], actual[SHA1_SIZE];
} Mismatch;

typedef struct {
    Verdict verdict;
    char reason[400];
    Region region;
    uint64_t frames, lag_frames; /* of the movie itself, without the extra frames */
    uint64_t goal_frame;         /* NO_FRAME if there is none */
    MovieWarnings warnings;
    Mismatch mismatch;
    Checkpoint checkpoints[MAX_CHECKPOINTS + 1]; /* the last is the end of the run */
    size_t checkpoint_count;
    Keyframes keyframes;
} Outcome;

typedef struct Verifier Verifier;

/* The movie and the cartridge must outlive it. */
Verifier *verifier_new(const Movie *movie, const Cartridge *cartridge, const Plan *plan, Error *error);
void verifier_free(Verifier *verifier);

/* Continues the run for at most that many frames. */
bool verifier_run(Verifier *verifier, uint64_t frames, Error *error);

/* An estimate of the bytes of memory that it will hold at the end of the run. */
size_t verifier_footprint(const Verifier *verifier);

/* From 0 to 1. */
double verifier_progress(const Verifier *verifier);

/* NULL until the run has ended. */
const Outcome *verifier_outcome(const Verifier *verifier);

/* The console as the run left it. */
const Console *verifier_console(const Verifier *verifier);
