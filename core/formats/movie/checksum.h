/* Matches a movie to its ROM by checksum.
 *
 * FCEUX hashes only PRG and CHR. BizHawk does the same for games in its database, and hashes the whole file for the
 * rest. Mesen always hashes the whole file. A copy of the game with a different header should still match, so a ROM is
 * matched by its own checksum and also by those that it would have with each of the common headers.
 */
#pragma once

#include "core/formats/movie/movie.h"

typedef enum { CHECKSUM_CRC32 = 8, CHECKSUM_MD5 = 32, CHECKSUM_SHA1 = 40 } ChecksumKind; /* by their hex digits */

enum { ROM_MAX_CHECKSUMS = 16 };

typedef struct {
    char text[ROM_MAX_CHECKSUMS][CHECKSUM_TEXT_SIZE];
    bool other_mirroring[ROM_MAX_CHECKSUMS]; /* that header has other mirroring, so the game would run differently */
    size_t count;
} RomChecksums;

/* Lists every checksum of that kind that matches the ROM. The checksum of its own file comes first. */
void checksum_list(const Rom *rom, ChecksumKind kind, RomChecksums *list);

/* How well a ROM suits a movie, from worst to best. */
typedef enum { FIT_NONE, FIT_CANNOT_RUN, FIT_OTHER_MIRRORING, FIT_SAME_GAME, FIT_SAME_FILE } RomFit;

/* `checksum` is the movie's, and `runs` is whether famid supports the ROM's board. */
RomFit checksum_fit(const char *checksum, const RomChecksums *list, bool runs);

/* Whether the ROM matches the movie's checksum, which must not be empty. A mismatch adds a warning with both hashes to
 * the movie. A different warning is added if the movie was recorded on the same game with the other mirroring. */
bool checksum_compare(Movie *movie, const Rom *rom);

typedef struct {
    char text[160];
} ChecksumWords;

/* For messages: the movie's checksum with its kind, and the ROM's own checksums of the same kind. */
ChecksumWords checksum_of_movie(const Movie *movie);
ChecksumWords checksum_of_rom(const Movie *movie, const Rom *rom);

/* The SHA-1 of the whole file, in capitals, as BizHawk and Mesen write it. */
ChecksumWords checksum_of_file(const Rom *rom);

/* The MD5 of PRG then CHR, each padded with $FF to a power of two. */
void checksum_fceux(const Rom *rom, uint8_t digest[16]);
