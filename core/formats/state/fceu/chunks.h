/* The container of a savestate from the FCE Ultra family: FCEUmm, which is stable-retro's core, and FCEUX.
 *
 * A 16-byte header is followed by sections (a type byte and a 32-bit size), and most sections are a list of chunks
 * (a four-byte name, a 32-bit size and the bytes). Numbers are little-endian. FCEUX puts the sections under zlib.
 *
 * The importer takes the chunks that it understands. The first fault is remembered and later calls do no harm, so it
 * checks once, with chunks_finish, which also refuses any chunk that nothing took.
 */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

typedef enum {
    SECTION_CPU = 1,
    SECTION_CPU_TIMING = 2,
    SECTION_PPU = 3,
    SECTION_INPUT = 4,
    SECTION_APU = 5,
    SECTION_MOVIE_POSITION = 6,
    SECTION_MOVIE = 7,   /* not chunks: the movie that was being played or recorded */
    SECTION_PICTURE = 8, /* not chunks: a byte for each pixel */
    SECTION_CARTRIDGE = 16,
    SECTION_NEW_PPU = 31,
} Section;

enum { MOST_CHUNKS = 256, CHUNK_NAME_SIZE = 4 };

typedef struct {
    uint8_t section;
    char name[CHUNK_NAME_SIZE + 1];
    bool taken;
    Span bytes;
} Chunk;

typedef struct {
    bool fceux; /* and not FCEUmm */
    Span picture;
    Section section; /* the one in which the functions below look */
    size_t count;
    Chunk list[MOST_CHUNKS];
    Bytes inflated;
    Error fault;
} Chunks;

/* `chunks` starts as {0}, borrows the file, and goes to chunks_free whatever the result. */
bool chunks_read(Chunks *chunks, Span file, Error *error);
void chunks_free(Chunks *chunks);

bool chunk_present(const Chunks *chunks, const char *name);

/* A chunk of any size. Its data is NULL if the state has none of that name. */
Span chunk_optional(Chunks *chunks, const char *name);

/* A chunk that must be there with exactly that size, which is at most 2 KiB. After a fault it gives zeros. */
const uint8_t *chunk_bytes(Chunks *chunks, const char *name, size_t size);
uint64_t chunk_number(Chunks *chunks, const char *name, unsigned size);
uint64_t chunk_number_or(Chunks *chunks, const char *name, unsigned size, uint64_t absent);

/* Takes chunks that hold nothing that the machine needs. The names are separated by spaces. */
void chunks_drop(Chunks *chunks, const char *names);
void chunks_drop_section(Chunks *chunks, Section section);

/* Records that a chunk cannot be carried over, with the reason in printf form. */
void chunk_refuse(Chunks *chunks, const char *name, const char *format, ...) __attribute__((format(printf, 3, 4)));

bool chunks_finish(Chunks *chunks, Error *error);
