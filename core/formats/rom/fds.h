/* Famicom Disk System images (.fds): one or more disk sides, with or without a 16-byte header.
 *
 * A side is a run of blocks: the disk's label, a count of files, and then a header block and a data block for each
 * file. The image leaves out the gaps and CRCs between them, which fds_track.h puts back. `Rom.prg` holds the sides.
 */
#pragma once

#include "core/formats/rom/container.h"

enum { FDS_SIDE_SIZE = 65500 };
enum { BLOCK_LABEL = 1, BLOCK_FILE_COUNT, BLOCK_FILE_HEADER, BLOCK_FILE_DATA };

extern const RomContainer FDS_CONTAINER;

static inline Span fds_side(const Rom *rom, unsigned side) {
    return (Span){rom->prg.data + (size_t)side * FDS_SIDE_SIZE, FDS_SIDE_SIZE};
}

/* Follows the order of a side's blocks. Starts as {0}. */
typedef struct {
    unsigned blocks;  /* passed so far */
    size_t file_size; /* from the last file header */
} BlockOrder;

/* The code and the size, with that code, of the block that has to come next. */
uint8_t block_code(const BlockOrder *order);
size_t block_size(const BlockOrder *order);

/* Moves past a block of that code and size. */
void block_pass(BlockOrder *order, const uint8_t *block);

/* Takes the next block off the front of what is left of a side. It is empty after the last whole one. */
Span fds_take_block(Span *rest, BlockOrder *order);

typedef struct {
    unsigned year, month, day; /* all 0 if the disk has no valid date */
} DiskDate;

typedef struct {
    Span game; /* three letters */
    uint8_t maker, version, side, disk, last_boot_id, file_count;
    unsigned rewrites;
    DiskDate made, rewritten;
} DiskLabel;

/* False for a side that does not begin with a label and a count of files. */
bool fds_read_label(Span side, DiskLabel *label);

typedef struct {
    uint8_t number, id, kind;
    uint16_t address;
    Span name, data;
    bool hidden; /* past the count of files, so only a game's own loader finds it */
} DiskFile;

typedef struct {
    Span rest;
    BlockOrder order;
    unsigned counted; /* files still to come, by the side's count */
} DiskFiles;

/* "prg", "chr" or "nametable". */
const char *fds_kind_name(uint8_t kind);

DiskFiles fds_files(Span side);
bool fds_next_file(DiskFiles *files, DiskFile *file);

/* Sides are called by their place in the image: "1A", "1B", "2A" and so on. */
typedef struct {
    char text[12];
} SideName;

SideName fds_side_name(unsigned side);

/* Finds the BIOS in a file: its 8 KiB by themselves, or in the iNES file that older emulators used. */
bool fds_find_bios(Span file, Span *bios, Error *error);
