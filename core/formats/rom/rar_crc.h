/* The CRC-32 that a RAR archive gives for each file. libarchive does not always check it, and does not tell it. */
#pragma once

#include "core/base/bytes.h"

/* Starts with `archive` set and the rest zero. */
typedef struct {
    Span archive;
    size_t at;
} RarHeaders;

/* Moves on to the next file or folder. False if it has no CRC, or there is none. */
bool rar_next_crc(RarHeaders *headers, uint32_t *crc32);
