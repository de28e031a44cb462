/* A disk side as the drive's head sees it: one long track, on which each block comes after a gap of zeros and a start
 * mark, and is followed by its CRC. */
#pragma once

#include "core/formats/rom/fds.h"

/* How much of a track this side takes. */
size_t track_length(Span side);

/* The size of the track that this side is given: a multiple of 4 KiB, with room after the last block. */
size_t track_size_for(Span side);

/* Fills a track that is long enough. Bytes that follow the side's last whole block become one more block. */
void track_from_side(Span side, uint8_t *track, size_t size);

/* The way back, for a track that may have been written to. It ends at the first block that cannot be found with a
 * right CRC. Returns false if a game has written more than a side of an .fds file can hold. */
bool track_to_side(Span track, uint8_t side[FDS_SIDE_SIZE]);
