/* The hashes that catalogues and movies use to identify a ROM. */
#pragma once

#include "core/formats/rom/rom.h"

/* The bytes are in the order in which they are printed, so the CRC has its high byte first. */
typedef struct {
    uint8_t crc32[4], md5[16], sha1[20], sha256[32];
} Digests;

/* `rom` covers PRG then CHR. A disk's sides count as its PRG. */
typedef struct {
    Digests file, rom, prg, chr;
    uint8_t retroachievements[16]; /* the MD5 of all that follows an iNES or FDS header, trailers included */
} RomHashes;

void rom_hash(const Rom *rom, RomHashes *hashes);

/* A file's SHA-256 in hex, which for a ROM is its id. */
void sha256_hex(Span file, char text[65]);
