#include "core/formats/patch/lost_header.h"

#include "core/formats/patch/patch.h"
#include "core/formats/rom/header.h"

#define CRC_POLYNOMIAL 0xEDB88320U
#define CRC_TOP_BIT 0x80000000U

enum { DISK_SIDE_SIZE = 65500 };

/* The values that one byte of the header may have. */
typedef struct {
    unsigned count;
    uint8_t values[UINT8_MAX + 1];
} Choices;

#define ONE_OF(...) ((Choices){sizeof((uint8_t[]){__VA_ARGS__}), {__VA_ARGS__}})

typedef struct {
    uint32_t wanted; /* the CRC of the header alone */
    uint8_t *header;
    Choices bytes[ROM_HEADER_SIZE];
} Search;

/* A CRC is linear: the whole file's is the body's, XOR the header's after as many zero bits as the body has. This
 * shifts those bits back out. */
static uint32_t crc_of_front(Span body, uint32_t whole) {
    uint32_t crc = whole ^ fingerprint_of(body).crc32;
    for (size_t bit = 0; bit < 8 * body.size; bit++)
        crc = crc & CRC_TOP_BIT ? (crc ^ CRC_POLYNOMIAL) << 1 | 1 : crc << 1;
    return crc;
}

static bool try_all(Search *search, unsigned offset) {
    if (offset == ROM_HEADER_SIZE)
        return has_fingerprint((Span){search->header, offset}, (Fingerprint){offset, search->wanted});
    const Choices *choices = &search->bytes[offset];
    for (unsigned i = 0; i < choices->count; i++) {
        search->header[offset] = choices->values[i];
        if (try_all(search, offset + 1)) return true;
    }
    return false;
}

/* The text from `offset` on, and then zeros to the end. */
static void fix_text(Search *search, unsigned offset, const char *text) {
    for (; offset < ROM_HEADER_SIZE; offset++) {
        search->bytes[offset] = ONE_OF(*text);
        if (*text) text++;
    }
}

/* `fixed`, with every combination of the bits in `free`. */
static Choices with_any(unsigned fixed, unsigned free) {
    Choices choices = {0};
    for (unsigned bits = 0; bits <= free; bits++) {
        if (!(bits & ~free)) choices.values[choices.count++] = fixed | bits;
    }
    return choices;
}

static void start_header(Search *search, size_t prg, size_t chr) {
    fix_text(search, 0, ROM_MAGIC);
    search->bytes[4] = ONE_OF(prg / ROM_PRG_UNIT);
    search->bytes[5] = ONE_OF(chr / ROM_CHR_UNIT);
}

/* Any mapper and flags, since old headers are often wrong, followed by zeros or by what an old tool left there. */
static bool try_old_headers(Search *search, size_t prg, size_t chr, bool trainer) {
    static const struct {
        unsigned offset;
        const char *text;
    } SIGNATURES[] = {{7, "DiskDude!"}, {7, "demiforce"}, {10, "Ni0330"}, {11, "aster"}, {13, "MJR"}};
    start_header(search, prg, chr);
    search->bytes[6] = with_any(trainer ? FLAGS6_TRAINER : 0, UINT8_MAX & ~FLAGS6_TRAINER);
    for (size_t i = 0; i <= COUNT_OF(SIGNATURES); i++) {
        fix_text(search, 7, "");
        search->bytes[7] = with_any(0, i ? 0xF0 : 0xF0 | FLAGS7_CONSOLE);
        if (i) fix_text(search, SIGNATURES[i - 1].offset, SIGNATURES[i - 1].text);
        if (try_all(search, 0)) return true;
    }
    return false;
}

/* The game's own mapper, with the usual values of the later bytes: as iNES has them, and then as NES 2.0 does. */
static bool try_full_headers(Search *search, const RomHeader *own) {
    Choices *bytes = search->bytes;
    uint8_t flags7 = (own->mapper & 0xF0) | own->system;
    start_header(search, own->prg_rom, own->chr_rom);
    bytes[6] = with_any((own->mapper << 4 & 0xF0) | (own->trainer ? FLAGS6_TRAINER : 0),
                        FLAGS6_VERTICAL | FLAGS6_BATTERY | FLAGS6_ALTERNATIVE);
    bytes[7] = ONE_OF(flags7);
    bytes[8] = ONE_OF(0, 1, 2, 4, 8);
    bytes[9] = with_any(0, FLAGS9_PAL);
    bytes[10] = with_any(0, FLAGS10_TV | FLAGS10_NO_PRG_RAM | FLAGS10_BUS_CONFLICTS);
    if (try_all(search, 0)) return true;

    bytes[7] = ONE_OF(flags7 | FLAGS7_NES2);
    bytes[8] = ONE_OF(0x00, 0x10, 0x20, 0x30, 0x40, 0x50);
    for (unsigned i = 0; i < bytes[8].count; i++) bytes[8].values[i] |= own->mapper >> 8;
    bytes[9] = ONE_OF(own->chr_rom / ROM_CHR_UNIT >> 8 << 4 | own->prg_rom / ROM_PRG_UNIT >> 8);
    bytes[10] = ONE_OF(0x00, 0x07, 0x70, 0x77, 0x05, 0x09, 0x90, 0x10, 0x20, 0x40);
    bytes[11] = ONE_OF(0x00, 0x07, 0x09);
    bytes[12] = ONE_OF(REGION_NTSC, REGION_PAL, REGION_MULTI, REGION_DENDY);
    bytes[13] = ONE_OF(own->vs_hardware << 4 | own->vs_ppu | own->extended_console);
    bytes[14] = ONE_OF(own->misc_roms);
    bytes[15] = with_any(0, 0x0F);
    bytes[15].values[bytes[15].count++] = own->expansion_device;
    return try_all(search, 0);
}

static bool try_disk_header(Search *search, size_t size) {
    fix_text(search, 0, "FDS\x1A");
    search->bytes[4] = ONE_OF(size / DISK_SIDE_SIZE);
    return try_all(search, 0);
}

bool find_lost_header(Span body, uint32_t crc32, const RomHeader *own, uint8_t header[ROM_HEADER_SIZE]) {
    Search search = {.wanted = crc_of_front(body, crc32), .header = header};
    if (body.size % DISK_SIDE_SIZE == 0 && try_disk_header(&search, body.size)) return true;
    if (own)
        return try_old_headers(&search, own->prg_rom, own->chr_rom, own->trainer) || try_full_headers(&search, own);
    for (size_t prg = ROM_PRG_UNIT; prg <= body.size; prg *= 2) {
        size_t chr = body.size - prg;
        if (!(chr & (chr - 1)) && try_old_headers(&search, prg, chr, false)) return true;
    }
    return false;
}
