/* One movie, its options and its ROM, made ready to judge. The daemon and `famid verify` both go through here.
 *
 *     Trial *trial = trial_open(&options, file, name, limit, scope, error);
 *     trial_set_rom(trial, rom_file, error);
 *     Verifier *verifier = trial_verifier(trial, cartridge, scope, error);
 *
 * All that these return lasts until the scope closes.
 */
#pragma once

#include "api/movies/describe.h"
#include "api/roms/rom_cache.h"
#include "api/verifications/options.h"
#include "core/replay/playback.h"

typedef struct {
    VerifyOptions options;
    const char *name; /* of the movie's file; may be NULL */
    Span file;
    Movie movie; /* trial_set_rom applies the options to its start */

    Span rom_file;
    char rom[ROM_ID_SIZE];
    bool rom_matches; /* the movie has a checksum, and it is this ROM's */
} Trial;

/* `limit` is what an archive may expand to. The trial borrows the file and its name. */
Trial *trial_open(const VerifyOptions *options, Span file, const char *name, size_t limit, Scope *scope, Error *error);

static inline NamedMovie trial_movie(const Trial *trial) {
    return (NamedMovie){trial->name, trial->file, &trial->movie};
}

/* Borrows a .nes file as the movie's ROM, with a warning if the movie says otherwise, and settles its start. */
bool trial_set_rom(Trial *trial, Span file, Error *error);

/* The movie has a checksum, and it is not this ROM's. */
bool trial_has_wrong_rom(const Trial *trial);

/* For both, the cartridge must outlive the scope's later entries. */
Verifier *trial_verifier(const Trial *trial, const Cartridge *cartridge, Scope *scope, Error *error);
Playback *trial_playback(const Trial *trial, const Cartridge *cartridge, Scope *scope, Error *error);
