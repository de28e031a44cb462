#include "core/formats/movie/checksum.h"

#include "core/formats/movie/lines.h"
#include "core/formats/rom/fields.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/write.h"

#include <ctype.h>
#include <nettle/base64.h>
#include <nettle/md5.h>
#include <nettle/sha1.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

static void md5_padded(struct md5_ctx *md5, Span part) {
    if (!part.size) return;
    md5_update(md5, part.size, part.data);
    size_t padded = 1;
    while (padded < part.size) padded *= 2;
    uint8_t fill[1024];
    memset(fill, 0xFF, sizeof fill);
    for (size_t left = padded - part.size, size; left; left -= size) {
        size = left < sizeof fill ? left : sizeof fill;
        md5_update(md5, size, fill);
    }
}

void checksum_fceux(const Rom *rom, uint8_t digest[16]) {
    struct md5_ctx md5;
    md5_init(&md5);
    RomChips chips = rom_chips(rom);
    if (rom->header.disk_sides) {
        md5_update(&md5, rom->prg.size, rom->prg.data);
    } else {
        for (unsigned i = 0; i < chips.count; i++) md5_padded(&md5, chips.chips[i]);
    }
    md5_digest(&md5, MD5_DIGEST_SIZE, digest);
}

/* The checksum of `head`, which may be empty, followed by `body`. */
static void hash(ChecksumKind kind, Span head, Span body, char text[CHECKSUM_TEXT_SIZE]) {
    uint8_t digest[SHA1_DIGEST_SIZE];
    if (kind == CHECKSUM_CRC32) {
        snprintf(text, CHECKSUM_TEXT_SIZE, "%08lx", crc32_z(crc32_z(0, head.data, head.size), body.data, body.size));
        return;
    }
    if (kind == CHECKSUM_MD5) {
        struct md5_ctx md5;
        md5_init(&md5);
        if (head.size) md5_update(&md5, head.size, head.data);
        md5_update(&md5, body.size, body.data);
        md5_digest(&md5, MD5_DIGEST_SIZE, digest);
    } else {
        struct sha1_ctx sha1;
        sha1_init(&sha1);
        if (head.size) sha1_update(&sha1, head.size, head.data);
        sha1_update(&sha1, body.size, body.data);
        sha1_digest(&sha1, SHA1_DIGEST_SIZE, digest);
    }
    hex_encode(text, digest, kind / 2);
}

typedef struct {
    uint8_t bytes[ROM_MAX_CHECKSUMS - 3][ROM_HEADER_SIZE];
    size_t count;
} Headers;

static void add_header(Headers *headers, const uint8_t bytes[ROM_HEADER_SIZE]) {
    for (size_t i = 0; i < headers->count; i++)
        if (memcmp(headers->bytes[i], bytes, ROM_HEADER_SIZE) == 0) return;
    if (headers->count < COUNT_OF(headers->bytes)) memcpy(headers->bytes[headers->count++], bytes, ROM_HEADER_SIZE);
}

static void common_headers(const Rom *rom, Headers *headers) {
    uint8_t bytes[ROM_HEADER_SIZE];
    add_header(headers, rom->file.data); /* differs from the file itself where that has a trailer */
    if (header_write(&rom->header, STYLE_NES2, bytes, NULL)) add_header(headers, bytes);
    if (!header_write(&rom->header, STYLE_INES_LOSSY, bytes, NULL)) return;
    add_header(headers, bytes);
    /* Most files leave the second half blank, and copies disagree about mirroring and the battery. */
    memset(bytes + 8, 0, 8);
    for (unsigned flags = 0; flags <= (FLAGS6_VERTICAL | FLAGS6_BATTERY); flags++) {
        bytes[6] ^= flags;
        add_header(headers, bytes);
        bytes[6] ^= flags;
    }
    bytes[8] = 1; /* 8 KiB of PRG RAM, spelled out */
    add_header(headers, bytes);
    static const uint8_t DISK_DUDE[9] = "DiskDude!";
    memcpy(bytes + 7, DISK_DUDE, sizeof DISK_DUDE);
    if (rom->header.mapper < 16) add_header(headers, bytes);
}

void checksum_list(const Rom *rom, ChecksumKind kind, RomChecksums *list) {
    *list = (RomChecksums){0};
    hash(kind, (Span){0}, rom->file, list->text[list->count++]);
    Bytes data = {0};
    if (rom->container) rom_append_data(rom, &data);
    hash(kind, (Span){0}, data.size ? bytes_span(&data) : rom_data(rom), list->text[list->count++]);
    bytes_free(&data);
    if (kind == CHECKSUM_MD5) {
        uint8_t digest[MD5_DIGEST_SIZE];
        checksum_fceux(rom, digest);
        hex_encode(list->text[list->count++], digest, sizeof digest);
    }
    if (rom->container) return;
    Headers headers = {0};
    common_headers(rom, &headers);
    Span body = {rom->file.data + ROM_HEADER_SIZE, rom->trainer.size + rom->prg.size + rom->chr.size};
    for (size_t i = 0; i < headers.count; i++) {
        RomHeader other = rom->header;
        other.vertical ^= (headers.bytes[i][6] ^ rom->file.data[6]) & FLAGS6_VERTICAL;
        list->other_mirroring[list->count] =
            rom_field_get(&other, ROM_MIRRORING) != rom_field_get(&rom->header, ROM_MIRRORING);
        hash(kind, (Span){headers.bytes[i], ROM_HEADER_SIZE}, body, list->text[list->count++]);
    }
}

RomFit checksum_fit(const char *checksum, const RomChecksums *list, bool runs) {
    size_t at = 0;
    while (at < list->count && strcmp(list->text[at], checksum) != 0) at++;
    if (at == list->count) return FIT_NONE;
    if (!runs) return FIT_CANNOT_RUN;
    return list->other_mirroring[at] ? FIT_OTHER_MIRRORING : at ? FIT_SAME_GAME : FIT_SAME_FILE;
}

/* An MD5 is also shown as FM2 files spell it. */
static ChecksumWords spell(const char *hex) {
    ChecksumWords words;
    char base64[BASE64_ENCODE_RAW_LENGTH(MD5_DIGEST_SIZE) + 1] = "";
    Bytes digest = {0};
    if (strlen(hex) == CHECKSUM_MD5 && span_hex(span_of(hex), &digest))
        base64_encode_raw(base64, MD5_DIGEST_SIZE, digest.data);
    bytes_free(&digest);
    snprintf(words.text, sizeof words.text, "%s%s%s%s", hex, *base64 ? " (base64:" : "", base64, *base64 ? ")" : "");
    return words;
}

ChecksumWords checksum_of_movie(const Movie *movie) {
    ChecksumKind kind = strlen(movie->checksum);
    ChecksumWords words;
    snprintf(words.text, sizeof words.text, "%s %.70s",
             kind == CHECKSUM_CRC32 ? "CRC-32"
             : kind == CHECKSUM_MD5 ? "MD5"
                                    : "SHA-1",
             spell(movie->checksum).text);
    return words;
}

ChecksumWords checksum_of_rom(const Movie *movie, const Rom *rom) {
    ChecksumKind kind = strlen(movie->checksum);
    RomChecksums list;
    checksum_list(rom, kind, &list);
    ChecksumWords words;
    snprintf(words.text, sizeof words.text, "%.70s without its header and %s with it",
             spell(list.text[kind == CHECKSUM_MD5 ? 2 : 1]).text, list.text[0]);
    return words;
}

ChecksumWords checksum_of_file(const Rom *rom) {
    ChecksumWords words;
    hash(CHECKSUM_SHA1, (Span){0}, rom->file, words.text);
    for (char *digit = words.text; *digit; digit++) *digit = (char)toupper(*digit);
    return words;
}

bool checksum_compare(Movie *movie, const Rom *rom) {
    RomChecksums list;
    checksum_list(rom, strlen(movie->checksum), &list);
    RomFit fit = checksum_fit(movie->checksum, &list, true);
    if (fit == FIT_NONE) {
        movie_warn(&movie->warnings, "rom_mismatch", "The movie was recorded on a ROM with the %s. This ROM has %s.",
                   checksum_of_movie(movie).text, checksum_of_rom(movie, rom).text);
        return false;
    }
    if (fit == FIT_OTHER_MIRRORING)
        movie_warn(&movie->warnings, "other_mirroring",
                   "This ROM's header gives %s mirroring, and the movie's checksum is that of a copy with the other "
                   "kind. The pictures may differ from the author's, and the run may lose sync.",
                   rom_field_text(&rom->header, ROM_MIRRORING).text);
    return true;
}
