#include "core/formats/dat/header_search.h"

#include <string.h>
#include <zlib.h>

#include "core/formats/rom/header.h"

enum { CRC_BITS = 32, SIZES_END = 6, MAPPER_BITS = 0xF0 };

/* The bits that are solved for: all that iNES has, and those of NES 2.0 that its mapper and sizes leave open. */
static const uint8_t INES_OPEN[ROM_HEADER_SIZE] = {[6] = 0xFF, [7] = 0xF0, [8] = 0x01, [9] = FLAGS9_PAL};
static const uint8_t NES2_OPEN[ROM_HEADER_SIZE] = {
    [6] = 0x0B, [8] = 0x70, [10] = 0xFF, [11] = 0x0F, [12] = 0x03, [15] = 0x3F};

/* A change of the header's open bits, in their order, and what it does to the CRC. */
typedef struct {
    uint32_t bits, crc;
} Change;

typedef struct {
    const uint8_t *open;
    Change by_byte[4][256]; /* for each byte of a difference in the CRC: the bits that explain it, and what is left */
} Solver;

static Change add(Change a, Change b) {
    return (Change){a.bits ^ b.bits, a.crc ^ b.crc};
}

static uint32_t crc_of(const uint8_t header[ROM_HEADER_SIZE], uint32_t body_crc, size_t body_size) {
    return crc32_combine(crc32(0, header, ROM_HEADER_SIZE), body_crc, (z_off_t)body_size);
}

/* Gaussian elimination. `pivots[n]` is empty, or a change whose highest bit in the CRC is n. */
static Change reduce(const Change pivots[CRC_BITS], Change change) {
    for (unsigned n = CRC_BITS; n--;) {
        if (change.crc >> n & 1) change = add(change, pivots[n]);
    }
    return change;
}

static void solver_init(Solver *solver, const uint8_t *open, size_t body_size) {
    solver->open = open;
    Change pivots[CRC_BITS] = {0};
    uint8_t header[ROM_HEADER_SIZE] = {0};
    uint32_t zeros = crc_of(header, 0, body_size), next = 1;
    for (unsigned n = 0; n < 8 * ROM_HEADER_SIZE; n++) {
        if (!(header[n / 8] = open[n / 8] & 1 << n % 8)) continue;
        Change change = reduce(pivots, (Change){next, crc_of(header, 0, body_size) ^ zeros});
        if (change.crc) pivots[CRC_BITS - 1 - __builtin_clz(change.crc)] = change;
        header[n / 8] = 0;
        next *= 2;
    }
    for (unsigned n = 0; n < CRC_BITS; n++) {
        Change *table = solver->by_byte[n / 8], change = reduce(pivots, (Change){.crc = 1U << n});
        table[0] = (Change){0};
        for (unsigned bit = 1 << n % 8, lower = 0; lower < bit; lower++) table[bit + lower] = add(table[lower], change);
    }
}

/* Makes `header` from `base` so that the file's CRC changes by `difference`, if the open bits can do that. */
static bool solve(const Solver *solver, const uint8_t *base, uint32_t difference, uint8_t header[ROM_HEADER_SIZE]) {
    Change change = {0};
    for (unsigned i = 0; i < 4; i++) change = add(change, solver->by_byte[i][difference >> 8 * i & 0xFF]);
    if (change.crc) return false;
    memcpy(header, base, ROM_HEADER_SIZE);
    for (unsigned n = 0; n < 8 * ROM_HEADER_SIZE; n++) {
        if (!(solver->open[n / 8] >> n % 8 & 1)) continue;
        header[n / 8] ^= (change.bits & 1) << n % 8;
        change.bits /= 2;
    }
    return true;
}

/* One entry in 64 has a solution by chance, and each would take a hash of the whole file to refute. */
static bool is_likely(const uint8_t *header) {
    static const uint8_t PRG_RAM[] = {0, 0x07, 0x70, 0x77, 0x05, 0x50, 0x10, 0x20, 0x40, 0x09, 0x90, 0x80};
    static const uint8_t CHR_RAM[] = {0, 0x07, 0x08, 0x09};
    static const uint8_t DEVICES[] = {0, 1, 2, 3, 6, 8, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F, 0x10, 0x23, 0x2A};
    return memchr(PRG_RAM, header[10], sizeof PRG_RAM) && memchr(CHR_RAM, header[11], sizeof CHR_RAM) &&
           memchr(DEVICES, header[15], sizeof DEVICES);
}

typedef struct {
    Span body;
    uint32_t body_crc;
    DatHeadered candidates;
    bool only_likely;
    uint8_t header[ROM_HEADER_SIZE];
} Search;

static const DatEntry *try_base(Search *search, const Solver *solver, const uint8_t *base) {
    uint32_t crc = crc_of(base, search->body_crc, search->body.size);
    for (size_t i = 0; i < search->candidates.count; i++) {
        const DatHeaderedRow *row = &search->candidates.rows[i];
        if (!solve(solver, base, row->crc ^ crc, search->header)) continue;
        if (search->only_likely && !is_likely(search->header)) continue;
        if (dat_confirms(row->entry, (Span){search->header, ROM_HEADER_SIZE}, search->body)) return row->entry;
    }
    return NULL;
}

static const DatEntry *try_nes2(Search *search, const uint8_t *guess, bool any_mapper) {
    enum { MAPPERS = 256 };
    Solver solver;
    solver_init(&solver, NES2_OPEN, search->body.size);
    uint8_t base[ROM_HEADER_SIZE] = {0};
    bool nes2 = (guess[7] & FLAGS7_FORMAT) == FLAGS7_NES2;
    memcpy(base, guess, nes2 ? 10 : ROM_PLAIN_HEADER_USED);
    base[7] = (base[7] & ~FLAGS7_FORMAT) | FLAGS7_NES2;
    search->only_likely = !any_mapper;
    const DatEntry *entry = try_base(search, &solver, base);
    search->only_likely = true;
    for (unsigned mapper = 0; !entry && any_mapper && mapper < MAPPERS; mapper++) {
        base[6] = (mapper << 4 & MAPPER_BITS) | (guess[6] & FLAGS6_TRAINER);
        base[7] = (mapper & MAPPER_BITS) | FLAGS7_NES2;
        base[8] = 0;
        entry = try_base(search, &solver, base);
    }
    return entry;
}

const DatEntry *dat_search_header(const Dat *dat, const DatEntry *twin, Span body, uint32_t body_crc,
                                  uint8_t header[ROM_HEADER_SIZE]) {
    Search search = {.body = body, .body_crc = body_crc, .candidates = dat_headered(dat, body.size)};
    const DatHeaderedRow only = {.entry = twin, .crc = twin ? twin->crc : 0};
    if (twin) search.candidates = (DatHeadered){&only, 1};
    if (!search.candidates.count) return NULL;

    Solver solver;
    solver_init(&solver, INES_OPEN, body.size);
    uint8_t base[ROM_HEADER_SIZE] = {0};
    memcpy(base, header, SIZES_END);
    const DatEntry *entry = try_base(&search, &solver, base);
    if (!entry) entry = try_nes2(&search, header, twin != NULL);
    if (entry) memcpy(header, search.header, ROM_HEADER_SIZE);
    return entry;
}

const DatEntry *dat_find_stated(const Dat *dat, Span body, uint32_t body_crc) {
    DatHeadered candidates = dat_headered(dat, body.size);
    for (size_t i = 0; i < candidates.count; i++) {
        const DatEntry *entry = candidates.rows[i].entry;
        if (candidates.rows[i].body_crc != body_crc || !(entry->given & DAT_HEADER)) continue;
        if (dat_confirms(entry, (Span){entry->header, ROM_HEADER_SIZE}, body)) return entry;
    }
    return NULL;
}
