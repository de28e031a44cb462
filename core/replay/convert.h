/* Converts a movie to another emulator's format.
 *
 * Emulators disagree about how many frames a game takes to start, and about which frames lag, so copying the rows would
 * lose sync. The source is played instead, and each input is given to the target's console when the game asks for it.
 * The new file is then read back and played, and its ending is compared with the source's.
 */
#pragma once

#include "core/formats/movie/movie.h"
#include "core/replay/pace.h"
#include "core/replay/ram_difference.h"

/* Ends with NULL. */
extern const char *const CONVERSION_FORMATS[];

typedef enum {
    METHOD_FRAMES,        /* row for row, between formats of one emulator */
    METHOD_POLLED_FRAMES, /* one input for each frame in which the game reads the controllers */
    METHOD_STROBES,       /* one input for each strobe */
    METHODS,
} ConversionMethod;

/* Counters of frames and cycles differ between emulators in a run that is otherwise the same. */
enum { SIMILAR_BYTES = 8 };

typedef enum {
    ENDING_DIFFERENT,
    ENDING_SIMILAR, /* the same picture, or the goal met by both, with RAM that differs */
    ENDING_SAME,    /* the same RAM, apart from the stack and what neither run changed */
} Ending;

typedef struct {
    const Movie *movie; /* its region must be settled */
    const Rom *rom;
    const Cartridge *cartridge;
    const char *format; /* one of CONVERSION_FORMATS */
    uint64_t extra_frames;
    bool (*goal)(const Console *console, const void *context); /* may be NULL */
    const void *goal_context;
    Pace pace;
} ConversionRequest;

typedef struct {
    uint64_t frames; /* without the extra frames */
    bool goal_met;
} RunEnd;

typedef struct {
    Bytes file;
    uint32_t rows;
    char profile[PROFILE_NAME_SIZE];
    Replay replay; /* the resets that an R08 cannot hold itself */
    ConversionMethod method;
    RunEnd source, target;
    Ending ending;
    bool same_picture;
    RamDifference ram; /* `expected` is the source's */
} Conversion;

/* Tries each method, and keeps the one that ends most like the source. The caller frees `file`. ERROR_CONFLICT if the
 * format cannot hold the movie. */
bool convert_movie(const ConversionRequest *request, Conversion *conversion, Error *error);

/* The most bytes of memory that converting a run of that many frames takes. */
size_t conversion_footprint(uint64_t frames);
