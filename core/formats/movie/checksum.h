/* The checksums by which movies name their ROM.
 *
 * FCEUX hashes PRG and CHR alone. BizHawk does that for games in its database and hashes the whole file for the rest,
 * as Mesen always does. So that a copy with another header still matches, a ROM answers to the checksum of its own
 * file and to those of the same game under each header that it is commonly found with.
 */
#pragma once

#include "core/formats/movie/movie.h"

typedef enum { CHECKSUM_CRC32 = 8, CHECKSUM_MD5 = 32, CHECKSUM_SHA1 = 40 } ChecksumKind; /* by their hex digits */

enum { ROM_MAX_CHECKSUMS = 16 };

typedef struct {
    char text[ROM_MAX_CHECKSUMS][CHECKSUM_TEXT_SIZE];
    bool other_mirroring[ROM_MAX_CHECKSUMS]; /* it is that of a header under which the game would run differently */
    size_t count;
} RomChecksums;

/* Every checksum of that kind that the ROM answers to, that of its own file first. */
void checksum_list(const Rom *rom, ChecksumKind kind, RomChecksums *list);

/* The place of the movie's checksum in the list, or the list's count. */
size_t checksum_find(const Movie *movie, const RomChecksums *list);

/* Whether the ROM answers to the movie's checksum, which must not be empty. The movie gets a warning that shows both
 * hashes if it does not, and another if it was recorded on the same game with the other mirroring. */
bool checksum_compare(Movie *movie, const Rom *rom);

typedef struct {
    char text[160];
} ChecksumWords;

/* For messages: the movie's checksum with its kind, and the ROM's own checksums of the same kind. */
ChecksumWords checksum_of_movie(const Movie *movie);
ChecksumWords checksum_of_rom(const Movie *movie, const Rom *rom);

/* The MD5 of PRG then CHR, each padded with $FF to a power of two. */
void checksum_fceux(const Rom *rom, uint8_t digest[16]);
