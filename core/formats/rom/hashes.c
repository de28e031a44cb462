#include "core/formats/rom/hashes.h"

#include <nettle/md5.h>
#include <nettle/sha1.h>
#include <nettle/sha2.h>
#include <string.h>
#include <zlib.h>

typedef struct {
    uLong crc32;
    struct md5_ctx md5;
    struct sha1_ctx sha1;
    struct sha256_ctx sha256;
} Hasher;

static void feed(Hasher *hasher, Span data) {
    if (!data.size) return;
    hasher->crc32 = crc32_z(hasher->crc32, data.data, data.size);
    md5_update(&hasher->md5, data.size, data.data);
    sha1_update(&hasher->sha1, data.size, data.data);
    sha256_update(&hasher->sha256, data.size, data.data);
}

static Hasher start(Span data) {
    Hasher hasher = {0};
    md5_init(&hasher.md5);
    sha1_init(&hasher.sha1);
    sha256_init(&hasher.sha256);
    feed(&hasher, data);
    return hasher;
}

/* Takes a copy, so that the caller can feed on. */
static Digests finish(Hasher hasher) {
    Digests digests;
    for (unsigned i = 0; i < sizeof digests.crc32; i++) digests.crc32[i] = hasher.crc32 >> (24 - 8 * i);
    md5_digest(&hasher.md5, sizeof digests.md5, digests.md5);
    sha1_digest(&hasher.sha1, sizeof digests.sha1, digests.sha1);
    sha256_digest(&hasher.sha256, sizeof digests.sha256, digests.sha256);
    return digests;
}

static void hash_for_retroachievements(const Rom *rom, RomHashes *hashes) {
    Span file = rom->file;
    bool headed =
        file.size >= ROM_HEADER_SIZE && (!memcmp(file.data, "NES\x1A", 4) || !memcmp(file.data, "FDS\x1A", 4));
    Span rest = headed ? (Span){file.data + ROM_HEADER_SIZE, file.size - ROM_HEADER_SIZE} : file;
    if (rest.data == rom_data(rom).data && rest.size == rom_data(rom).size) {
        memcpy(hashes->retroachievements, hashes->rom.md5, sizeof hashes->retroachievements);
        return;
    }
    struct md5_ctx md5;
    md5_init(&md5);
    md5_update(&md5, rest.size, rest.data);
    md5_digest(&md5, sizeof hashes->retroachievements, hashes->retroachievements);
}

void rom_hash(const Rom *rom, RomHashes *hashes) {
    hashes->file = finish(start(rom->file));
    RomChips chips = rom_chips(rom);
    Hasher both = start((Span){0}), chr = both;
    for (unsigned i = 0; i < chips.prg_count; i++) feed(&both, chips.chips[i]);
    hashes->prg = finish(both);
    for (unsigned i = chips.prg_count; i < chips.count; i++) {
        feed(&both, chips.chips[i]);
        feed(&chr, chips.chips[i]);
    }
    hashes->rom = finish(both);
    hashes->chr = finish(chr);
    hash_for_retroachievements(rom, hashes);
}

void sha256_hex(Span file, char text[65]) {
    struct sha256_ctx sha256;
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_init(&sha256);
    sha256_update(&sha256, file.size, file.data);
    sha256_digest(&sha256, sizeof digest, digest);
    hex_encode(text, digest, sizeof digest);
}
